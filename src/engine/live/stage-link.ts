import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type {
  Drawn,
  Driver,
  RendererEvent,
  RendererSettings,
  ReplyOf,
  RequestOf,
} from '../../protocol/messages.ts';
import type { Reading } from '../layers/reading.ts';
import { type TrialResult, type TrialSettings, tryLayer } from '../layers/trial.ts';
import type { Slot, Version } from '../layers/version.ts';
import type { RendererProcess } from '../renderer-process.ts';
import type { Show } from '../show/show.ts';
import type { Watchdog } from './watchdog.ts';

/** A stage that is silent for this long is replaced. */
const STAGE_DEADLINE_MS = 2500;
/** Where the driver keeps no cache, the stage compiles for as long as the audition did. */
const LOAD_DEADLINE_MS = 12_000;
const OPEN_DEADLINE_MS = 30_000;
/** A show that is slow in any case gets this many of its own frames to answer. */
const SLOW_FRAMES = 4;
const DROPS_AT_ONCE = 8;

export interface SlotVersion {
  slot: Slot;
  version: Version;
}

/** One stage process: it is kept supplied with the show's versions, and asked for one thing at a time. */
export class StageLink {
  /** It has its context, and a window that nobody sees yet. */
  readonly opened: Promise<Driver>;
  /** The program that it was busy with when last heard. */
  suspect?: number;
  /** Those of the frames that the driver may still be drawing. */
  inFlight: number[] = [];
  framesShown = 0;
  private canMix = false;
  private readonly loaded = new Set<number>();
  /** A driver may finish compiling only when a program is first drawn in earnest. */
  private readonly drawn = new Set<number>();
  private last = { ms: 0, programs: [] as number[], hadNew: false };

  constructor(
    readonly renderer: RendererProcess,
    private readonly show: Show,
    private readonly watchdog: Watchdog,
    settings: RendererSettings,
  ) {
    this.opened = renderer.request('open', settings, OPEN_DEADLINE_MS).then(({ driver }) => driver);
    this.opened.catch(() => {});
  }

  /** Goes before the audience. */
  async appear(
    request: RequestOf<'appear'>,
    onEvent: (event: RendererEvent) => void,
  ): Promise<ReplyOf<'appear'>> {
    this.renderer.onEvent = (event) => {
      if (event.type === 'drawing') this.suspect = event.program;
      else onEvent(event);
    };
    await this.opened;
    return this.renderer.request('appear', request, OPEN_DEADLINE_MS);
  }

  /** Tries a layer on the stage itself. Before the first picture there is nothing to protect. */
  async tryLayer(reading: Reading, how: Omit<TrialSettings, 'deadlineMs'>): Promise<TrialResult> {
    const result = await tryLayer(this.renderer, reading, { ...how, deadlineMs: STAGE_DEADLINE_MS });
    if ('version' in result) this.loaded.add(result.version.id);
    return result;
  }

  has({ id }: Version): boolean {
    return this.loaded.has(id);
  }

  /** Loads what is playing, so that the next frame is made only when it can be drawn at once. */
  async loadPlaying(): Promise<void> {
    for (const slot of this.show.playing()) await this.load(this.show.versionOf(slot));
  }

  /** `isSteady` says that the time holds no compiling. A GPU reports each time one frame late. */
  async draw(request: Omit<RequestOf<'show'>, 'watched'>): Promise<Drawn & { isSteady: boolean }> {
    const { watchdog, last } = this;
    const programs = request.frame.nodes.flatMap((node) => (node.kind === 'shader' ? node.program : []));
    const fresh = programs.filter((id) => !this.drawn.has(id));
    if (fresh.length > 0) {
      for (const version of this.show.loaded()) if (fresh.includes(version.id)) await this.load(version);
    }
    const watched = programs.filter((id) => fresh.includes(id) || watchdog.suspects(id));
    const deadlineMs =
      Math.max(STAGE_DEADLINE_MS, SLOW_FRAMES * last.ms) +
      fresh.reduce((most, id) => Math.max(most, watchdog.firstFrameGraceMs(id)), 0);
    this.inFlight = [...last.programs, ...programs];
    const start = performance.now();
    const drawn = await this.renderer.request('show', { ...request, watched }, deadlineMs);
    for (const id of fresh) {
      this.drawn.add(id);
      watchdog.noteFirstFrame(id, performance.now() - start);
    }
    const isSteady = fresh.length === 0 && !last.hadNew;
    this.last = { ms: drawn.ms, programs, hadNew: fresh.length > 0 };
    this.suspect = undefined;
    this.framesShown++;
    return { ...drawn, isSteady };
  }

  /** Loads a version and draws it small, so that its first frame finds it compiled. */
  async warm({ slot, version }: SlotVersion): Promise<void> {
    await this.load(version);
    await this.busyWith(version, 'trial', { ...this.show.frames.trialInputs(slot, version), timed: false });
  }

  async prepareMixing(): Promise<void> {
    if (this.canMix || this.show.deck.scenes.length === 0) return;
    this.canMix = true;
    await this.renderer.request('prepareMixing', {}, LOAD_DEADLINE_MS);
  }

  /** Drops a few of the programs that are not among these. */
  async keepOnly(wanted: SlotVersion[]): Promise<void> {
    const ids = new Set(wanted.map(({ version }) => version.id));
    for (const id of [...this.loaded].filter((other) => !ids.has(other)).slice(0, DROPS_AT_ONCE)) {
      this.loaded.delete(id);
      this.drawn.delete(id);
      await this.renderer.request('drop', { id }, STAGE_DEADLINE_MS);
    }
  }

  preview(size: Size): Promise<Uint8Array | undefined> {
    return this.renderer.request('preview', { size }).catch(() => undefined);
  }

  toggleFullscreen(): void {
    this.renderer.request('toggleFullscreen', {}).catch(() => {});
  }

  private async load(version: Version | undefined): Promise<void> {
    if (!version || this.loaded.has(version.id)) return;
    const reply = await this.busyWith(version, 'load', { id: version.id, program: version.source.program });
    if ('failure' in reply) {
      this.suspect = version.id;
      throw new UserError(`The stage could not compile what the audition had: ${reply.failure.log.trim()}`);
    }
    this.loaded.add(version.id);
  }

  private async busyWith<Type extends 'load' | 'trial'>(
    { id }: Version,
    type: Type,
    request: RequestOf<Type>,
  ): Promise<ReplyOf<Type>> {
    this.suspect = id;
    const reply = await this.renderer.request(type, request, LOAD_DEADLINE_MS);
    this.suspect = undefined;
    return reply;
  }
}
