import { resolve } from 'node:path';
import type { SourceReader } from '../../shader/types.ts';
import { PathWatcher, SAVE_GAP_MS } from '../../system/watch.ts';
import {
  atOneMoment,
  isOutdated,
  looksHalfSaved,
  pathsOf,
  type Reading,
  type SourceRecord,
  sameFiles,
} from '../layers/reading.ts';
import { isSameLayer, type Slot } from '../layers/version.ts';

/** A save goes before a layer that is only new, or that shares an include with the one being worked on. */
export type Urgency = 'now' | 'later';

interface WatchedLayer {
  slot: Slot;
  /** As it was last reported. */
  record?: SourceRecord;
  /** Its next save after this time counts even if it changes nothing. */
  retryAt?: number;
  halfSavedAt?: number;
}

/**
 * Watches all the files of all the layers, and reports the layers whose text has changed. Those that are
 * showing are read at once and reported together. The others follow one by one, with room for a save between.
 */
export class SourcesWatch {
  /** The keys of the layers that are on stage, or that the performer is waiting for. */
  showing = new Set<string>();
  private readonly watcher = new PathWatcher((path) => this.touched(path));
  private layers = new Map<string, WatchedLayer>();
  private readonly unread = new Map<WatchedLayer, Urgency>();
  private turn?: NodeJS.Immediate;

  constructor(
    private readonly read: (slot: Slot, reader: SourceReader) => Reading,
    private readonly onChange: (readings: Reading[], urgency: Urgency) => void,
    private readonly onCount: (watched: number) => void,
  ) {}

  /** Replaces the set of layers. Each new one is reported, unless it is still as `known` has it. */
  follow(slots: Slot[], known: Map<string, SourceRecord>): void {
    const before = this.layers;
    this.layers = new Map();
    for (const slot of slots) {
      const old = before.get(slot.key);
      const layer = old && isSameLayer(old.slot, slot) ? old : { slot, record: known.get(slot.key) };
      this.layers.set(slot.key, layer);
      if (layer !== old) this.readSoon(layer, 'later');
    }
    this.watch();
  }

  /** A version that was refused for its values may run with others, so saving it again tries it again. */
  allowRetry(key: string): void {
    const layer = this.layers.get(key);
    // The watcher's echo of the save that was just refused is no new save.
    if (layer) layer.retryAt = performance.now() + SAVE_GAP_MS;
  }

  private watch(): void {
    this.watcher.watch([...this.layers.values()].flatMap(({ record }) => (record ? pathsOf(record) : [])));
    this.onCount(this.watcher.count);
  }

  private touched(path: string): void {
    const reader = atOneMoment();
    const isTouched = (layer: WatchedLayer): boolean => {
      const { record } = layer;
      if (!record) return false;
      if (record.folders.has(path) || record.media.has(path)) return true;
      return record.files.has(path) && (isRetry(layer) || isOutdated(record, reader));
    };
    const [layers, showing] = [[...this.layers.values()], [] as WatchedLayer[]];
    for (const layer of layers.filter(({ slot }) => this.showing.has(slot.key))) {
      // One whose file was saved in the same moment changes in the same frame.
      if (isTouched(layer) || (layer.record && isOutdated(layer.record, reader))) showing.push(layer);
    }
    this.check(showing, 'now', reader);
    for (const layer of layers.filter((other) => !showing.includes(other) && isTouched(other))) {
      this.readSoon(layer, path.startsWith(resolve(layer.slot.path)) ? 'now' : 'later');
    }
  }

  private readSoon(layer: WatchedLayer, urgency: Urgency): void {
    if (this.unread.get(layer) !== 'now') this.unread.set(layer, urgency);
    this.turn ??= setImmediate(() => this.readNext());
  }

  private readNext(): void {
    const waiting = [...this.unread];
    const showing = waiting.flatMap(([layer]) => (this.showing.has(layer.slot.key) ? layer : []));
    const next = waiting.find(([, urgency]) => urgency === 'now') ?? waiting[0];
    this.turn = next && setImmediate(() => this.readNext());
    if (showing.length > 0) this.check(showing, 'now');
    else if (next) this.check([next[0]], next[1]);
  }

  private check(given: WatchedLayer[], urgency: Urgency, reader = atOneMoment()): void {
    for (const layer of given) this.unread.delete(layer);
    const layers = given.filter((layer) => this.layers.get(layer.slot.key) === layer);
    const pairs = layers.map((layer) => ({ layer, now: this.read(layer.slot, reader) }));
    const time = performance.now();
    for (const { layer, now } of pairs) {
      const isHalfSaved = layer.record && looksHalfSaved(layer.record, now.record);
      layer.halfSavedAt = isHalfSaved ? (layer.halfSavedAt ?? time) : undefined;
    }
    const waitMs = Math.max(
      0,
      ...layers.map(({ halfSavedAt = -SAVE_GAP_MS }) => halfSavedAt + SAVE_GAP_MS - time),
    );
    if (waitMs > 0) {
      const again = (): void => {
        if (layers.some(({ slot }) => this.showing.has(slot.key))) this.check(layers, urgency);
        else for (const layer of layers) this.readSoon(layer, urgency);
      };
      setTimeout(again, waitMs + 1);
      return;
    }
    const changed = pairs.filter(
      ({ layer, now }) => !layer.record || !sameFiles(layer.record, now.record) || isRetry(layer),
    );
    if (changed.length === 0) return;
    for (const { layer, now } of changed) {
      Object.assign(layer, { record: now.record, retryAt: undefined, halfSavedAt: undefined });
    }
    this.onChange(
      changed.map(({ now }) => now),
      urgency,
    );
    this.watch();
  }
}

const isRetry = ({ retryAt = Number.POSITIVE_INFINITY }: WatchedLayer): boolean =>
  performance.now() > retryAt;
