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
import type { WindowState } from '../../protocol/window.ts';
import type { Reading } from '../layers/reading.ts';
import { type TrialResult, type TrialSettings, tryLayer } from '../layers/trial.ts';
import type { Version } from '../layers/version.ts';
import type { RendererProcess } from '../renderer-process.ts';
import type { Show } from '../show/show.ts';

/** A stage that is silent for this long is replaced. */
const STAGE_DEADLINE_MS = 2500;
/** Where the driver keeps no cache, the stage compiles for as long as the audition did. */
const LOAD_DEADLINE_MS = 12_000;
const OPEN_DEADLINE_MS = 30_000;
/** A show that is slow in any case gets this many of its own frames to answer. */
const SLOW_FRAMES = 4;

/** One stage process: it is kept supplied with the show's versions, and asked for one thing at a time. */
export class StageLink {
  readonly renderer: RendererProcess;
  /** The program that it was busy with when last heard. */
  suspect?: number;
  framesShown = 0;
  private readonly show: Show;
  private readonly loaded = new Set<number>();
  private lastMs = 0;
  private canMix = false;

  constructor(renderer: RendererProcess, show: Show, onEvent: (event: RendererEvent) => void) {
    this.renderer = renderer;
    this.show = show;
    renderer.onEvent = (event) => {
      if (event.type === 'drawing') this.suspect = event.program;
      else onEvent(event);
    };
  }

  open(settings: RendererSettings): Promise<{ driver: Driver; window?: WindowState }> {
    return this.renderer.request('open', settings, OPEN_DEADLINE_MS);
  }

  /** Tries a layer on the stage itself. Before the first picture there is nothing to protect. */
  async tryLayer(reading: Reading, how: Omit<TrialSettings, 'deadlineMs'>): Promise<TrialResult> {
    const result = await tryLayer(this.renderer, reading, { ...how, deadlineMs: STAGE_DEADLINE_MS });
    if ('version' in result) this.loaded.add(result.version.id);
    return result;
  }

  /** Loads what is playing, so that the next frame is made only when it can be drawn at once. */
  async loadPlaying(): Promise<void> {
    for (const slot of this.show.playing()) await this.load(this.show.versionOf(slot));
  }

  async draw(request: RequestOf<'show'>): Promise<Drawn> {
    const ids = request.frame.nodes.map((node) => node.kind === 'shader' && node.program);
    for (const version of this.show.loaded()) if (ids.includes(version.id)) await this.load(version);
    const deadlineMs = Math.max(STAGE_DEADLINE_MS, SLOW_FRAMES * this.lastMs);
    const drawn = await this.renderer.request('show', request, deadlineMs);
    this.suspect = undefined;
    this.lastMs = drawn.ms;
    this.framesShown++;
    return drawn;
  }

  /** Between frames: drops what the show has no more use for, and compiles one idle layer ahead. */
  async tidy(): Promise<void> {
    const ids = new Set(this.show.loaded().map(({ id }) => id));
    for (const id of this.loaded) {
      if (ids.has(id)) continue;
      this.loaded.delete(id);
      await this.renderer.request('drop', { id }, STAGE_DEADLINE_MS);
    }
    if (!this.canMix && this.show.deck.scenes.length > 0) {
      this.canMix = true;
      await this.renderer.request('prepareMixing', {}, LOAD_DEADLINE_MS);
    }
    if (this.loaded.size === ids.size) return;
    for (const slot of this.show.slots()) {
      const version = this.show.versionOf(slot);
      if (!version || this.loaded.has(version.id)) continue;
      await this.load(version);
      await this.busyWith(version, 'trial', { ...this.show.trialInputs(slot, version), timed: false });
      return;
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
