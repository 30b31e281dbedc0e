import type { RendererSettings } from '../../protocol/messages.ts';
import { type Reading, readLayer } from '../layers/reading.ts';
import type { TrialResult, TrialSettings } from '../layers/trial.ts';
import type { Scene, Slot } from '../layers/version.ts';
import type { ShowOptions } from '../settings.ts';
import type { Show } from '../show/show.ts';
import { Audition } from './audition.ts';
import { LayerReports, type Logger } from './layer-reports.ts';
import { ScenesWatch } from './scenes-watch.ts';
import { SourcesWatch } from './sources-watch.ts';
import { VersionQueue } from './version-queue.ts';

export interface LoaderOptions {
  options: ShowOptions;
  show: Show;
  log: Logger;
  auditionSurface: RendererSettings['surface'];
  judge: TrialSettings['judge'];
  onChange(): void;
}

/** The way from files to the show: scenes and layers are read, watched, auditioned and put on stage. */
export class LayerLoader {
  readonly reports: LayerReports;
  readonly audition: Audition;
  readonly queue: VersionQueue;
  readonly how: Omit<TrialSettings, 'deadlineMs'>;
  private readonly show: Show;
  private readonly log: Logger;
  private readonly sources: SourcesWatch;
  private readonly scenes?: ScenesWatch;
  private glslVersion = 0;
  private untried: Reading[] = [];

  constructor({ options, show, log, auditionSurface, judge, onChange }: LoaderOptions) {
    this.show = show;
    this.log = log;
    this.how = { inputs: (slot, version) => show.trialInputs(slot, version), judge };
    this.reports = new LayerReports(log, options.debug, () => show.switches.backbuffer);
    this.audition = new Audition({ surface: auditionSurface, picture: options.picture }, this.how);
    this.sources = new SourcesWatch(
      (slot, reader) => readLayer(slot, options.sources, this.glslVersion, reader),
      (readings) => this.saved(readings),
    );
    const refused = (slot: Slot): void => this.sources.allowRetry(slot);
    this.queue = new VersionQueue(show, this.audition, this.reports, { changed: onChange, refused });
    const folder = options.scenesFolder;
    if (folder === undefined) return;
    this.scenes = new ScenesWatch(folder, (scenes) => this.changeScenes(scenes), log.warn);
    if (this.scenes.scenes.length === 0)
      log.warn(`${folder} holds no shaders yet. Those saved there will play.`);
    show.setScenes(this.scenes.scenes);
  }

  get watched(): number {
    return this.sources.count;
  }

  /**
   * Tries what the first picture needs with `tryLayer`, which is quicker than waiting for an audition.
   * A layer that gets no result is left to the audition, and so are the other scenes.
   */
  async open(
    glslVersion: number,
    tryLayer: (reading: Reading) => Promise<TrialResult | undefined>,
  ): Promise<void> {
    const { show } = this;
    this.glslVersion = glslVersion;
    const first = [...(show.deck.scenes[0]?.slots ?? []), ...show.playing()];
    for (const reading of this.sources.follow(first)) {
      const result = await tryLayer(reading);
      if (result) this.queue.accept(reading.slot, result);
      else this.untried.push(reading);
    }
  }

  /** Begins all that can wait until the first picture is up. */
  watch(): void {
    this.audition.warm();
    for (const reading of this.untried.splice(0)) this.queue.offer([reading], 'later');
    this.scenes?.watch();
    this.followSlots();
  }

  async close(): Promise<void> {
    this.audition.close();
    await Promise.all([this.sources.close(), this.scenes?.close()]);
  }

  /** An include may be shared with idle scenes, and what is on stage does not wait for those. */
  private saved(readings: Reading[]): void {
    const showing = new Set(this.show.playing().map(({ key }) => key));
    const isShowing = ({ slot }: Reading): boolean => showing.has(slot.key);
    for (const reading of readings) if (!isShowing(reading)) this.queue.offer([reading], 'now');
    this.queue.offer(readings.filter(isShowing), 'now');
  }

  private changeScenes(scenes: Scene[]): void {
    this.show.setScenes(scenes);
    this.log.info(`Scenes: ${scenes.map(({ name }, index) => `${index + 1} ${name}`).join(', ') || 'none'}`);
    this.followSlots();
  }

  private followSlots(): void {
    this.queue.keepOnly(this.show.slots());
    for (const reading of this.sources.follow(this.show.listedSlots())) this.queue.offer([reading], 'later');
    this.sources.watch();
  }
}
