import type { AudioFeed } from '../audio/types.ts';
import { MAX_PARAMS } from '../control/limits.ts';
import { messageOf, UserError } from '../errors.ts';
import type { Size } from '../protocol/frame.ts';
import type { Cost, Driver, PictureSettings, Role } from '../protocol/messages.ts';
import type { Diagnostic, SourceReader } from '../shader/types.ts';
import { readLayer } from './layers/reading.ts';
import { compileLayer, judgeCost, refusal, type TrialSettings, tryLayer } from './layers/trial.ts';
import type { Slot, Version } from './layers/version.ts';
import { RendererProcess } from './renderer-process.ts';
import { SMALLEST_PICTURE } from './scale.ts';
import { DEFAULT_SIZE, type SourceSettings } from './settings.ts';
import { Show } from './show/show.ts';

export interface CheckOptions {
  /** The frames to draw: their size, and the clock of each. */
  size?: Size;
  clocks?: number[];
  audio?: AudioFeed;
  /** Passes a shader that is too slow for the stage, as a render would. */
  anyCost?: boolean;
  /** How long the driver may take over one step before it counts as hung. */
  deadlineMs?: number;
}

export interface CheckResult {
  file: string;
  ok: boolean;
  dialect: string;
  errors: Diagnostic[];
  notes: string[];
  /** The last frame as RGBA, top row first. */
  pixels?: Uint8Array;
}

/** Twice the audition's: software GL takes seconds to compile a large shader, and nobody is watching. */
const DEADLINE_MS = 20_000;
/** A heavy shader is sound on a faster machine. Only one that would miss even this frame time is a runaway. */
const PATIENT_FRAME_MS = 200;
const TOO_HEAVY = 'too heavy to play live on this machine, though `glisten render` draws it.';
const SMALL_FRAME: Size = { width: 36, height: 20 };

/** Tries files one at a time. One that hangs or crashes the driver costs only its renderer. */
export class Checker {
  private readonly sources: SourceSettings;
  private readonly picture: PictureSettings;
  private readonly role: Role;
  private worker?: { renderer: RendererProcess; driver: Driver };

  /** A worker shares our standard output, and an audition does not. */
  constructor(sources: SourceSettings, picture: PictureSettings, role: Role = 'worker') {
    this.role = role;
    this.sources = sources;
    this.picture = picture;
  }

  async check(file: string, options: CheckOptions = {}): Promise<CheckResult> {
    const { renderer, driver } = await this.ready();
    const slot: Slot = { key: 'layers/check', path: file, hasInput: false };
    const show = new Show({ params: MAX_PARAMS, seed: 0, epoch: 0 }, () => {});
    show.setDocument({ version: 1, layers: [{ name: 'check', file }], values: { backbuffer: true } }, 0);
    const reading = readLayer(slot, this.sources, driver.glslVersion);
    let isHeavy = false;
    const judge = (cost: Cost): string | undefined => {
      isHeavy = judgeCost(cost, DEFAULT_SIZE, SMALLEST_PICTURE) !== undefined;
      return judgeCost(cost, DEFAULT_SIZE, SMALLEST_PICTURE, PATIENT_FRAME_MS);
    };
    const how: TrialSettings = {
      deadlineMs: options.deadlineMs ?? DEADLINE_MS,
      inputs: (_slot, version) => show.frames.trialInputs(slot, version),
      judge: options.anyCost ? undefined : judge,
    };
    const { prepared } = reading;
    const { dialect, notes = [] } = prepared.ok ? prepared.source : { dialect: prepared.dialect };
    const failed = (errors: Diagnostic[]): CheckResult => ({ file, ok: false, dialect, errors, notes });
    try {
      const result = await tryLayer(renderer, reading, how);
      if ('errors' in result) return failed(result.errors);
      show.setVersion(slot, result.version);
      const pixels = await draw(renderer, show, result.version, options);
      const remarks = [...result.version.source.notes, ...(isHeavy ? [TOO_HEAVY] : [])];
      return { file, ok: true, dialect, errors: [], notes: remarks, pixels };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return failed(refusal(slot, messageOf(error)).errors);
    }
  }

  /** The errors of compiling and linking alone. Rejects if no renderer starts, or it is ended from outside. */
  async compile(file: string, reader: SourceReader): Promise<Diagnostic[]> {
    const { renderer, driver } = await this.ready();
    const slot: Slot = { key: 'check', path: file, hasInput: false };
    const reading = readLayer(slot, this.sources, driver.glslVersion, reader);
    const verdict = await compileLayer(renderer, reading, DEADLINE_MS);
    if ('errors' in verdict) return verdict.errors;
    await renderer.request('drop', { id: verdict.version.id }, DEADLINE_MS);
    return [];
  }

  /** Gives up the work in progress. The next file gets a new renderer. */
  abort(): void {
    this.worker?.renderer.kill();
  }

  async close(): Promise<void> {
    await this.worker?.renderer.close();
  }

  private async ready(): Promise<{ renderer: RendererProcess; driver: Driver }> {
    if (this.worker && !this.worker.renderer.lost) return this.worker;
    const renderer = new RendererProcess(this.role);
    const { driver } = await renderer
      .request('open', { surface: 'offscreen', picture: this.picture }, 3 * DEADLINE_MS)
      .catch((error) => {
        renderer.kill();
        throw error;
      });
    this.worker = { renderer, driver };
    return this.worker;
  }
}

async function draw(
  renderer: RendererProcess,
  show: Show,
  { id }: Version,
  options: CheckOptions,
): Promise<Uint8Array> {
  const { size = SMALL_FRAME, clocks = [0], audio, deadlineMs = DEADLINE_MS } = options;
  const frames = clocks.map((clock) => show.frame({ clock, size, audio }));
  try {
    return await renderer.request('snapshot', { frames, jpeg: false }, deadlineMs * frames.length);
  } finally {
    if (!renderer.lost) await renderer.request('drop', { id });
  }
}
