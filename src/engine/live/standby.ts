import type { Version } from '../layers/version.ts';
import type { Show } from '../show/show.ts';
import type { SlotVersion, StageLink } from './stage-link.ts';

/** A stage that has just begun has the machine to itself for this long. */
const START_DELAY_MS = 1000;
const RETRY_MS = 5000;
/** How soon it follows a change in the show. It is in no hurry, so that a save has the cores first. */
const FOLLOW_MS = 400;
/** The stage takes on no work between two frames that took the standby longer than this. */
const UNSEEN_MS = 60;
/** After such work, the stage does no more of it for this many times as long. */
const REST_RATIO = 3;
const BUSY_MS = 1500;
const TIDY_MS = 100;

/**
 * A second stage, out of sight, that holds what is playing and takes over when the first fails. It also loads
 * each idle version once, which shows whether the real stage can do the same without a visible pause.
 */
export class Standby {
  private link?: StageLink;
  private timer?: NodeJS.Timeout;
  private readonly loadMs = new WeakMap<Version, number>();
  private tidyAt = 0;

  constructor(
    private readonly show: Show,
    private readonly start: () => StageLink,
  ) {}

  begin(): void {
    this.workIn(START_DELAY_MS);
  }

  /** Hands it over, if it is alive. */
  take(): StageLink | undefined {
    const { link } = this;
    this.link = undefined;
    this.begin();
    return link?.renderer.lost ? undefined : link;
  }

  close(): void {
    this.take()?.renderer.kill();
    clearTimeout(this.timer);
  }

  /** Between two frames of the stage: drops what the show has no more use for, and loads one version ahead. */
  async tidy(stage: StageLink): Promise<void> {
    const start = performance.now();
    if (start < this.tidyAt) return;
    const all = this.byUrgency();
    await stage.keepOnly(all);
    await stage.prepareMixing();
    const isQuick = ({ version }: SlotVersion): boolean =>
      (this.loadMs.get(version) ?? version.compileMs) <= UNSEEN_MS;
    const next = all.find((entry) => !stage.has(entry.version) && isQuick(entry));
    if (next) await stage.warm(next);
    const end = performance.now();
    this.tidyAt = end + (next ? REST_RATIO * (end - start) : TIDY_MS);
  }

  private byUrgency(): SlotVersion[] {
    const { show } = this;
    const soon = new Set([...show.playing(), ...(show.deck.upcoming?.slots ?? [])].map(({ key }) => key));
    const all = show.versions.all();
    return [
      ...all.filter(({ slot }) => soon.has(slot.key)),
      ...all.filter(({ slot }) => !soon.has(slot.key)),
    ];
  }

  private workIn(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(async () => {
      if (!this.link || this.link.renderer.lost) this.link = this.start();
      const { link } = this;
      const restMs = await this.work(link).catch(() => {
        if (link === this.link) link.renderer.kill();
        return RETRY_MS;
      });
      if (link === this.link) this.workIn(restMs);
    }, ms);
  }

  /** Does one job, and says how long to wait before the next. */
  private async work(link: StageLink): Promise<number> {
    const { software } = await link.opened;
    await link.prepareMixing();
    const { show } = this;
    const keys = new Set(show.playing().map(({ key }) => key));
    const all = this.byUrgency();
    const playing = all.filter(({ slot }) => keys.has(slot.key));
    if (link === this.link) await link.keepOnly(playing);
    if (link !== this.link) return 0;
    const start = performance.now();
    const missing = playing.find(({ version }) => !link.has(version));
    const next =
      missing ?? all.find(({ version }) => version.compileMs > UNSEEN_MS && !this.loadMs.has(version));
    if (!next) return FOLLOW_MS;
    // One that brings the standby down is not tried again while it is idle.
    this.loadMs.set(next.version, Number.POSITIVE_INFINITY);
    const before = await link.renderer.request('processorMs', {}, RETRY_MS);
    await link.warm(next);
    const workMs = (await link.renderer.request('processorMs', {}, RETRY_MS)) - before;
    const ms = performance.now() - start;
    // Software GL does all in that process, so its processor time leaves out a moment when the machine was busy.
    this.loadMs.set(next.version, software && ms < BUSY_MS ? Math.min(ms, workMs) : ms);
    return ms;
  }
}
