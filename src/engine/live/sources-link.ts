import { Worker } from 'node:worker_threads';
import { messageOf, type Say, UserError } from '../../errors.ts';
import { bundled } from '../../paths.ts';
import type { DriverLog } from '../../protocol/program.ts';
import type { Mended, Reading, SourceRecord } from '../layers/reading.ts';
import { isSameLayer, type Slot } from '../layers/version.ts';
import type { SourceSettings } from '../settings.ts';
import type { WatchedDocument } from './document-watch.ts';
import type { Urgency } from './sources-watch.ts';

export interface SourcesSetup {
  sources: SourceSettings;
  glslVersion: number;
}

export type ToSources =
  | { type: 'follow'; slots: Slot[]; known: Map<string, SourceRecord> }
  | { type: 'showing'; keys: Set<string> }
  | { type: 'allowRetry'; key: string }
  | { type: 'watchDocument'; watched: WatchedDocument }
  | { type: 'mend'; call: number; slot: Slot; record: SourceRecord; failures: DriverLog[] };

export type FromSources =
  | { type: 'readings'; readings: Omit<Reading, 'mend'>[]; urgency: Urgency }
  | { type: 'watching'; count: number }
  | { type: 'documentTouched' }
  | { type: 'mended'; call: number; mended: Mended };

export interface SourcesEvents {
  read(readings: Reading[], urgency: Urgency): void;
  documentTouched(): void;
  warn: Say;
}

const RESTART_MS = 1000;

/** The engine's handle on the thread that watches and prepares all the layers. One that fails is replaced. */
export class SourcesLink {
  watched = 0;
  private thread?: Worker;
  private restart?: NodeJS.Timeout;
  /** The layers that are followed, each as it was last read. */
  private layers = new Map<string, { slot: Slot; record?: SourceRecord }>();
  private showing = new Set<string>();
  private document?: WatchedDocument;
  /** The last text of each file, so that the versions of a whole set share one copy of an include. */
  private readonly texts = new Map<string, Uint8Array>();
  private readonly waiting = new Map<number, (mended: Mended | Error) => void>();
  private calls = 0;
  private lastFault = '';

  constructor(private readonly events: SourcesEvents) {}

  start(setup: SourcesSetup): void {
    const thread = new Worker(bundled('dist', 'sources.js'), {
      workerData: setup,
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    });
    this.thread = thread;
    thread.on('message', (message: FromSources) => this.receive(message));
    thread.on('error', (error) => {
      const fault = `Reading the shaders failed (${messageOf(error)}).`;
      if (fault !== this.lastFault) this.events.warn(`${fault} It starts again.`);
      this.lastFault = fault;
      for (const settle of this.waiting.values()) settle(new UserError(fault));
      if (thread !== this.thread) return;
      this.thread = undefined;
      this.restart = setTimeout(() => this.start(setup), RESTART_MS);
    });
    const layers = [...this.layers.values()];
    const known = new Map(
      layers.flatMap(({ slot, record }) => (record ? [[slot.key, record] as const] : [])),
    );
    this.send({ type: 'showing', keys: this.showing });
    this.send({ type: 'follow', slots: layers.map(({ slot }) => slot), known });
    if (this.document) this.watchDocument(this.document);
  }

  /** Replaces the set of layers. Each new one is read, unless that was done here before `start`. */
  follow(slots: Slot[], read: Reading[] = []): void {
    const before = new Map([...this.layers, ...read.map((reading) => [reading.slot.key, reading] as const)]);
    this.layers = new Map(
      slots.map((slot) => {
        const old = before.get(slot.key);
        return [slot.key, { slot, record: old && isSameLayer(old.slot, slot) ? old.record : undefined }];
      }),
    );
    this.texts.clear();
    this.send({ type: 'follow', slots, known: new Map() });
  }

  /** Names the layers that go first. Returns whether they are others than before. */
  show(slots: Slot[]): boolean {
    const keys = new Set(slots.map(({ key }) => key));
    if (keys.size === this.showing.size && slots.every(({ key }) => this.showing.has(key))) return false;
    this.showing = keys;
    this.send({ type: 'showing', keys });
    return true;
  }

  allowRetry({ key }: Slot): void {
    this.send({ type: 'allowRetry', key });
  }

  watchDocument(watched: WatchedDocument): void {
    this.document = watched;
    this.send({ type: 'watchDocument', watched });
  }

  async close(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    clearTimeout(this.restart);
    await thread?.terminate();
  }

  private send(message: ToSources): void {
    this.thread?.postMessage(message);
  }

  private receive(message: FromSources): void {
    if (message.type === 'watching') this.watched = message.count;
    else if (message.type === 'documentTouched') this.events.documentTouched();
    else if (message.type === 'mended') this.waiting.get(message.call)?.(message.mended);
    else {
      const readings = message.readings.flatMap((reading): Reading[] => {
        const { slot, record } = reading;
        const layer = this.layers.get(slot.key);
        if (!layer || !isSameLayer(layer.slot, slot)) return [];
        this.share(record);
        layer.record = record;
        return [{ ...reading, mend: (failures) => this.mend(slot, record, failures) }];
      });
      this.events.read(readings, message.urgency);
    }
  }

  private share({ files }: SourceRecord): void {
    for (const [path, bytes] of files) {
      const same = this.texts.get(path);
      if (bytes && same && Buffer.compare(bytes, same) === 0) files.set(path, same);
      else if (bytes) this.texts.set(path, bytes);
    }
  }

  private async mend(slot: Slot, record: SourceRecord, failures: DriverLog[]): Promise<Mended> {
    if (!this.thread) throw new UserError(this.lastFault);
    const call = ++this.calls;
    this.send({ type: 'mend', call, slot, record, failures });
    const mended = await new Promise<Mended | Error>((resolve) => this.waiting.set(call, resolve));
    this.waiting.delete(call);
    if (mended instanceof Error) throw mended;
    return mended;
  }
}
