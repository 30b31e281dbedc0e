import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { ControlEvent } from '../../control/events.ts';
import { eventSchema } from '../../control/schema.ts';
import { type Say, UserError } from '../../errors.ts';
import { prepareFolder } from '../../media/output/partial-file.ts';
import { mapPaths, type ResolvedDocument } from '../document/document.ts';
import type { Slot, Version } from '../layers/version.ts';
import type { LiveShow } from '../live/live-show.ts';
import type { ShowOptions } from '../settings.ts';
import type { Changes } from '../show/changes.ts';
import type { Anchor } from '../show/playheads.ts';
import type { Journal } from '../show/show.ts';
import { AUDIO_FILE, FILES_FOLDER, LOG_FILE, portable } from './format.ts';
import { Recorder } from './recorder.ts';
import type { TakeSettings } from './schema.ts';

/** About what a crash or a power cut can take off the end. */
const SYNC_SECONDS = 1;

type Note = (recorder: Recorder) => void;

/** Records a show into `dir`. Throws a UserError if a take is there already, or it can't be written to. */
export async function recordShow(
  dir: string,
  live: LiveShow,
  options: ShowOptions,
  warn: Say,
): Promise<TakeJournal> {
  await prepareFolder(dir);
  const taken = (await readdir(dir)).find((name) => [LOG_FILE, AUDIO_FILE, FILES_FOLDER].includes(name));
  if (taken) {
    throw new UserError(
      `${join(dir, taken)} exists, and a take is never replaced. Give --record a new folder.`,
    );
  }
  const journal = new TakeJournal(live, () => new Recorder(dir, settingsOf(live, options), warn));
  live.show.journal = journal;
  journal.document(live.show.document);
  return journal;
}

function settingsOf({ settings, size }: LiveShow, { picture, sources }: ShowOptions): TakeSettings {
  const { format, sampler, textures } = picture;
  const { params, seed, epoch } = settings;
  return {
    ...{ size, format, sampler, textures },
    cwd: portable(sources.cwd),
    includeDirs: sources.includeDirs.map(portable),
    ...{ hasCamera: sources.hasCamera, params, seed, epoch },
  };
}

/**
 * Turns what a live show does into the entries of a take. Nothing is written before the first frame:
 * only then is the window's size known, and a show that fails to start leaves its folder free.
 */
export class TakeJournal implements Journal {
  private recorder: Recorder | undefined;
  /** Layers are dated back to 0, so that a replay does not open with the black of our start-up. */
  private readonly early: { layers: Note[]; others: Note[] } = { layers: [], others: [] };
  private scene: string | undefined;
  private syncedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly live: LiveShow,
    private readonly begin: () => Recorder,
  ) {}

  event(event: ControlEvent, at: number): void {
    // One event that the format has no room for must not make the whole take unreadable.
    if (!eventSchema.safeParse(event).success) return;
    this.note('others', (recorder) => recorder.write({ at, type: 'event', event }));
  }

  document(given: ResolvedDocument): void {
    const [at, document] = [this.now(), mapPaths(given, portable)];
    this.note('layers', (recorder) => recorder.write({ at, type: 'document', document }));
  }

  changes(changes: Changes): void {
    const at = this.now();
    this.note('others', (recorder) => recorder.write({ at, type: 'changes', changes }));
  }

  version(slot: Slot, version: Version | undefined, fades: boolean): void {
    const at = this.now();
    this.note('layers', (recorder) => {
      const sources = version && recorder.keep(at, version.record);
      recorder.write({
        at,
        type: 'version',
        layer: { ...slot, path: portable(slot.path) },
        sources,
        ...(fades && { fades }),
      });
    });
  }

  playhead(id: string, { at, seconds, rate }: Anchor): void {
    this.note('others', (recorder) => recorder.write({ at, type: 'playhead', id, seconds, rate }));
  }

  samples(samples: Float32Array, clock: number): void {
    this.note('others', (recorder) => recorder.samples(samples, clock));
  }

  frame(at: number): void {
    const recorder = this.recorder ?? this.start();
    const scene = this.live.show.deck.current?.name;
    if (scene !== undefined && scene !== this.scene) recorder.write({ at, type: 'switch', scene });
    this.scene = scene;
    if (at - this.syncedAt < SYNC_SECONDS) return;
    this.syncedAt = at;
    recorder.write({ at, type: 'alive' });
    recorder.sync();
  }

  async close(): Promise<void> {
    await this.recorder?.close(this.now());
  }

  private now(): number {
    return this.recorder ? this.live.clock() : 0;
  }

  private note(kind: 'layers' | 'others', note: Note): void {
    if (this.recorder) note(this.recorder);
    else this.early[kind].push(note);
  }

  private start(): Recorder {
    const { layers, others } = this.early;
    this.recorder = this.begin();
    for (const note of [...layers.splice(0), ...others.splice(0)]) note(this.recorder);
    return this.recorder;
  }
}
