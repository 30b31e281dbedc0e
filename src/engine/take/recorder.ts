import { type FileHandle, mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { ControlEvent } from '../../control/events.ts';
import { codeOf, type Say, UserError } from '../../errors.ts';
import { writeFault } from '../../media/output/write-fault.ts';
import type { SourceContext } from '../../shader/types.ts';
import { AudioTrack } from './audio-track.ts';
import { FileStore, storedNameOf } from './file-store.ts';
import {
  AUDIO_FILE,
  type Entry,
  FILES_FOLDER,
  FORMAT,
  LOG_FILE,
  portable,
  type TakeScene,
  type TakeSettings,
  VERSION,
} from './format.ts';
import type { NotingReader } from './noting-reader.ts';
import { SoundPlacer } from './sound-placer.ts';
import { WriteQueue } from './write-queue.ts';

/** About what a crash or a power cut can take off the end. */
const SYNC_SECONDS = 1;
/** Faults of the file being copied, where all others are the take's. */
const UNREADABLE = new Set(['ENOENT', 'ENOTDIR', 'EISDIR', 'EACCES']);

/** Begins a take in `dir`. Throws a UserError if there is one already, or the folder can't be written to. */
export async function startRecording(dir: string, settings: TakeSettings, warn: Say): Promise<Recorder> {
  try {
    await mkdir(dir, { recursive: true });
    const taken = (await readdir(dir)).find((name) => [LOG_FILE, AUDIO_FILE, FILES_FOLDER].includes(name));
    if (taken) {
      throw new UserError(
        `${join(dir, taken)} exists, and a take is never replaced. Give --record a new folder.`,
      );
    }
    await mkdir(join(dir, FILES_FOLDER));
    return new Recorder(dir, await open(join(dir, LOG_FILE), 'ax'), settings, warn);
  } catch (error) {
    throw writeFault(dir, codeOf(error) === 'EEXIST' ? { code: 'ENOTDIR' } : error);
  }
}

/** Writes a take behind the show. No call waits for the disk or throws: a fault only ends the recording. */
export class Recorder {
  private readonly queue = new WriteQueue((error) => this.stop(error));
  /** Apart from the rest, so that a long video keeps no event from the disk. */
  private readonly copies = new WriteQueue((error) => this.stop(error));
  private readonly store: FileStore;
  private readonly audio: AudioTrack;
  private readonly placer = new SoundPlacer((samples, index) =>
    this.queue.add(samples.byteLength, () => this.audio.write(samples, index)),
  );
  /** The size and date of each picture or video as it was last copied. */
  private readonly copied = new Map<string, string>();
  private clock = 0;
  private syncedAt = 0;
  private played = false;
  private recording = true;

  constructor(
    private readonly dir: string,
    private readonly log: FileHandle,
    settings: TakeSettings,
    private readonly warn: Say,
  ) {
    this.store = new FileStore(join(dir, FILES_FOLDER));
    this.audio = new AudioTrack(join(dir, AUDIO_FILE));
    const textures = mapValues(Object.entries(settings.textures), portable);
    const layers = settings.layers.map(portable);
    this.writeLine({ format: FORMAT, version: VERSION, settings: { ...settings, layers, textures } });
    for (const path of Object.values(settings.textures)) this.copyMedia(0, path, path);
  }

  events(clock: number, events: ControlEvent[]): void {
    if (events.length > 0) this.writeEntry({ at: this.stamp(clock), type: 'events', events });
  }

  /** The whole list, at the start and whenever it changes. */
  scenes(clock: number, list: TakeScene[]): void {
    const scenes = list.map(({ name, layers }) => ({ name, layers: layers.map(portable) }));
    this.writeEntry({ at: this.stamp(clock), type: 'scenes', scenes });
  }

  /** A version of a layer has gone on stage, or is ready in an idle scene. It was prepared with `context`. */
  version(clock: number, layer: string, context: SourceContext & { reader: NotingReader }): void {
    if (!this.recording) return;
    const { reader, cwd, includeDirs, hasInput, hasCamera } = context;
    const at = this.stamp(clock);
    for (const [path, bytes] of reader.files) this.queue.add(bytes.length, () => this.store.put(bytes, path));
    for (const [path, source] of reader.mediaFiles) this.copyMedia(at, path, source);
    this.writeEntry({
      ...{ at, type: 'version', layer: portable(layer), hasInput, hasCamera },
      cwd: portable(cwd),
      includeDirs: includeDirs.map(portable),
      files: Object.fromEntries(
        [...reader.files].map(([path, bytes]) => [portable(path), storedNameOf(bytes, path)]),
      ),
      folders: Object.fromEntries([...reader.folders].map(([path, names]) => [portable(path), names])),
      media: [...reader.mediaFiles.keys()].map(portable),
    });
  }

  samples(samples: Float32Array, clock: number): void {
    if (this.recording) this.placer.add(samples, clock);
  }

  /** Call for each frame, so that a take knows its length even if the show is killed. */
  frame(clock: number): void {
    this.played = true;
    const at = this.stamp(clock);
    if (!this.recording || at - this.syncedAt < SYNC_SECONDS) return;
    this.syncedAt = at;
    this.writeEntry({ at, type: 'alive' });
    this.queue.add(0, () => this.sync());
  }

  /** Waits until all is on the disk. A show that never drew leaves nothing, so its folder can be used again. */
  async close(): Promise<void> {
    this.placer.flush();
    await this.copies.idle();
    this.writeEntry({ at: this.clock, type: 'end' });
    this.queue.add(0, () => this.sync());
    this.recording = false;
    await this.queue.idle();
    await Promise.allSettled([this.log.close(), this.audio.close()]);
    if (this.played) return;
    for (const name of [LOG_FILE, AUDIO_FILE, FILES_FOLDER]) {
      await rm(join(this.dir, name), { recursive: true, force: true });
    }
  }

  private sync(): Promise<unknown> {
    return Promise.all([this.log.datasync(), this.audio.sync()]);
  }

  /** Entries stand in the order of their times, to the microsecond. */
  private stamp(clock: number): number {
    this.clock = Math.max(this.clock, Math.floor(clock * 1e6) / 1e6);
    return this.clock;
  }

  private writeEntry(entry: Entry): void {
    if (this.recording) this.writeLine(entry);
  }

  private writeLine(value: object): void {
    const line = `${JSON.stringify(value)}\n`;
    this.queue.add(line.length, () => this.log.appendFile(line));
  }

  private copyMedia(at: number, path: string, source: string): void {
    this.copies.add(0, async () => {
      if (!this.recording) return;
      try {
        const stats = await stat(source);
        const state = `${stats.size} ${stats.mtimeMs}`;
        if (!stats.isFile() || this.copied.get(path) === state) return;
        this.copied.set(path, state);
        this.writeEntry({ at, type: 'media', path: portable(path), file: await this.store.copy(source) });
      } catch (error) {
        if (!UNREADABLE.has(codeOf(error) ?? '')) throw error;
        this.warn(`${source} could not be copied into the take. A replay shows black in its place.`);
      }
    });
  }

  private stop(error: unknown): void {
    const { message } = writeFault(this.dir, error);
    this.warn(`The recording has stopped, and the show goes on. What it holds so far plays. ${message}`);
    this.recording = false;
  }
}

function mapValues<From, To>(entries: [string, From][], change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(entries.map(([key, value]) => [key, change(value)]));
}
