import { type FileHandle, mkdir, open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, type Say, UserError } from '../../errors.ts';
import { writeFault } from '../../media/output/write-fault.ts';
import type { SourceRecord } from '../layers/reading.ts';
import { AudioTrack } from './audio-track.ts';
import { FileStore, storedNameOf } from './file-store.ts';
import { AUDIO_FILE, FILES_FOLDER, FORMAT, LOG_FILE, portable, VERSION } from './format.ts';
import type { Entry, StoredSources, TakeSettings } from './schema.ts';
import { SoundPlacer } from './sound-placer.ts';

/** Some minutes of a busy set. Past it the disk is stalled, and waiting on would eat the show's memory. */
const MAX_BACKLOG_BYTES = 128 << 20;

/** Runs writes one after another, behind the show. The first fault ends it, so what is written has no holes. */
class WriteQueue<Item = never> {
  private tail: Promise<void> = Promise.resolve();
  private backlog = 0;
  private failed = false;
  /** The items that wait at the end of the queue. */
  private batch?: { items: Item[]; bytes: number };

  constructor(
    private readonly onFault: (error: unknown) => void,
    private readonly writeAll?: (items: Item[]) => Promise<unknown>,
  ) {}

  /** All that comes during one write goes out in the next, so the queue keeps up however long a write takes. */
  push(item: Item, bytes: number): void {
    if (this.backlog > MAX_BACKLOG_BYTES) this.fail(new UserError('The disk does not keep up.'));
    if (this.failed) return;
    const batch = this.batch ?? { items: [], bytes: 0 };
    if (batch !== this.batch) {
      this.add(0, async () => {
        if (this.batch === batch) this.batch = undefined;
        await this.writeAll?.(batch.items);
        this.backlog -= batch.bytes;
      });
    }
    this.batch = batch;
    batch.items.push(item);
    batch.bytes += bytes;
    this.backlog += bytes;
  }

  /** `bytes` is what the job holds in memory until it has run. */
  add(bytes: number, job: () => Promise<unknown>): void {
    if (this.backlog > MAX_BACKLOG_BYTES) this.fail(new UserError('The disk does not keep up.'));
    if (this.failed) return;
    this.batch = undefined;
    this.backlog += bytes;
    this.tail = this.tail.then(async () => {
      try {
        if (!this.failed) await job();
      } catch (error) {
        this.fail(error);
      }
      this.backlog -= bytes;
    });
  }

  /** Resolves once all that has been added so far is done. */
  idle(): Promise<void> {
    return this.tail;
  }

  private fail(error: unknown): void {
    if (!this.failed) this.onFault(error);
    this.failed = true;
  }
}

interface QueuedSound {
  samples: Float32Array;
  index: number;
}

/** The same sound, with each run of blocks that follow on from one another as one. */
function joined(blocks: QueuedSound[]): QueuedSound[] {
  const runs: { index: number; end: number; parts: QueuedSound[] }[] = [];
  for (const block of blocks) {
    const last = runs.at(-1);
    const run = last?.end === block.index ? last : { index: block.index, end: block.index, parts: [] };
    if (run !== last) runs.push(run);
    run.parts.push(block);
    run.end += block.samples.length;
  }
  return runs.map(({ index, end, parts }) => {
    const samples = new Float32Array(end - index);
    for (const part of parts) samples.set(part.samples, part.index - index);
    return { samples, index };
  });
}

/** Faults of the file being copied, where all others are the take's. */
const UNREADABLE = new Set(['ENOENT', 'ENOTDIR', 'EISDIR', 'EACCES']);

/** Writes a take behind the show. No call waits for the disk or throws: a fault only ends the recording. */
export class Recorder {
  private readonly queue = new WriteQueue<string>(
    (error) => this.stop(error),
    async (lines) => this.log?.appendFile(lines.join('')),
  );
  private readonly sound = new WriteQueue<QueuedSound>(
    (error) => this.stop(error),
    async (blocks) => {
      for (const { samples, index } of joined(blocks)) await this.audio.write(samples, index);
    },
  );
  /** A slow disk may take seconds over one, and nothing else waits for that. */
  private readonly syncs = new WriteQueue<null>(
    (error) => this.stop(error),
    async () => {
      await Promise.all([this.queue.idle(), this.sound.idle()]);
      await Promise.all([this.log?.datasync(), this.audio.sync()]);
    },
  );
  /** Apart from the rest, so that a long video keeps no event from the disk. */
  private readonly copies = new WriteQueue((error) => this.stop(error));
  private readonly placer = new SoundPlacer((samples, index) =>
    this.sound.push({ samples, index }, samples.byteLength),
  );
  private readonly store: FileStore;
  private readonly audio: AudioTrack;
  /** The size and date of each picture or video as it was last copied. */
  private readonly copied = new Map<string, string>();
  private log: FileHandle | undefined;
  private recording = true;
  private hasFailed = false;

  constructor(
    private readonly dir: string,
    settings: TakeSettings,
    private readonly warn: Say,
  ) {
    this.store = new FileStore(join(dir, FILES_FOLDER));
    this.audio = new AudioTrack(join(dir, AUDIO_FILE));
    this.queue.add(0, async () => {
      this.log = await open(join(dir, LOG_FILE), 'ax');
      await mkdir(join(dir, FILES_FOLDER));
    });
    for (const other of [this.copies, this.sound]) other.add(0, () => this.queue.idle());
    const textures = Object.fromEntries(
      Object.entries(settings.textures).map(([name, path]) => [name, portable(path)]),
    );
    this.writeLine({ format: FORMAT, version: VERSION, settings: { ...settings, textures } });
    for (const path of Object.values(settings.textures)) this.copyMedia(0, path, path);
  }

  write(entry: Entry): void {
    // Rounded down to the microsecond, so that nothing slips to a later frame.
    if (this.recording) this.writeLine({ ...entry, at: Math.floor(entry.at * 1e6) / 1e6 });
  }

  /** Stores what a layer was made from. Its text is on the disk before any entry that is written later. */
  keep(at: number, record: SourceRecord): StoredSources {
    const [files, folders, media] = [found(record.files), found(record.folders), found(record.media)];
    for (const [path, bytes] of files) this.queue.add(bytes.length, () => this.store.put(bytes, path));
    for (const [path, source] of media) this.copyMedia(at, path, source);
    return {
      files: Object.fromEntries(files.map(([path, bytes]) => [portable(path), storedNameOf(bytes, path)])),
      folders: Object.fromEntries(folders.map(([path, names]) => [portable(path), names])),
      media: media.map(([path]) => portable(path)),
    };
  }

  samples(samples: Float32Array, clock: number): void {
    if (this.recording) this.placer.add(samples, clock);
  }

  /** Makes all so far safe from a power cut. */
  sync(): void {
    if (this.recording) this.syncs.push(null, 0);
  }

  /** Waits until all is on the disk. */
  async close(at: number): Promise<void> {
    this.placer.flush();
    await this.copies.idle();
    this.write({ at, type: 'end' });
    this.sync();
    this.recording = false;
    await Promise.all([this.queue.idle(), this.sound.idle(), this.syncs.idle()]);
    await Promise.allSettled([this.log?.close(), this.audio.close()]);
  }

  private writeLine(value: object): void {
    const line = `${JSON.stringify(value)}\n`;
    this.queue.push(line, line.length);
  }

  private copyMedia(at: number, path: string, source: string): void {
    this.copies.add(0, async () => {
      if (!this.recording) return;
      try {
        const stats = await stat(source);
        const state = `${stats.size} ${stats.mtimeMs}`;
        if (!stats.isFile() || this.copied.get(path) === state) return;
        this.copied.set(path, state);
        this.write({ at, type: 'media', path: portable(path), file: await this.store.copy(source) });
      } catch (error) {
        if (!UNREADABLE.has(codeOf(error) ?? '')) throw error;
        this.warn(`${source} could not be copied into the take, so a replay goes without it.`);
      }
    });
  }

  private stop(error: unknown): void {
    const { message } = writeFault(this.dir, error);
    if (!this.hasFailed) this.warn(`The recording has stopped, and the show goes on. ${message}`);
    this.hasFailed = true;
    this.recording = false;
  }
}

function found<Answer>(answers: Map<string, Answer | undefined>): [string, Answer][] {
  return [...answers].filter((entry): entry is [string, Answer] => entry[1] !== undefined);
}
