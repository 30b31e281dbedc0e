import { setTimeout as delay } from 'node:timers/promises';
import type { AudioFeed } from '../../audio/types.ts';
import type { ControlEvent } from '../../control/events.ts';
import { messageOf, UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Cost, Drawn, Driver, RendererEvent } from '../../protocol/messages.ts';
import type { WindowState } from '../../protocol/window.ts';
import type { Reading } from '../layers/reading.ts';
import type { TrialResult } from '../layers/trial.ts';
import { judgeCost } from '../layers/trial.ts';
import { RendererLost, RendererProcess } from '../renderer-process.ts';
import { Scale, scaled } from '../scale.ts';
import type { LiveOptions } from '../settings.ts';
import { DEFAULT_FPS } from '../settings.ts';
import { Show, type ShowSettings } from '../show/show.ts';
import { FrameMeter } from './frame-meter.ts';
import { LayerLoader } from './layer-loader.ts';
import type { Logger } from './layer-reports.ts';
import { Pacer } from './pacer.ts';
import { ShowSaver } from './show-saver.ts';
import { StageLink } from './stage-link.ts';
import { Watchdog } from './watchdog.ts';

/** Monitors report their rate rounded. A cap just above it leaves the pace to vsync where there is one. */
const RATE_ROUNDING = 0.5;
const MS_PER_MINUTE = 60_000;

/** The show on a real clock: it feeds the stage one frame after another, and replaces a stage that fails. */
export class LiveShow {
  readonly settings: ShowSettings;
  readonly show: Show;
  readonly loader: LayerLoader;
  readonly saver: ShowSaver;
  readonly scale: Scale;
  readonly meter = new FrameMeter();
  stage: StageLink;
  audio?: AudioFeed;
  driver?: Driver;
  counts?: Drawn['counts'];
  onKey: (key: string) => void = () => {};
  private readonly options: LiveOptions;
  private readonly log: Logger;
  private readonly pacer = new Pacer();
  private readonly watchdog = new Watchdog();
  private readonly origin = performance.now();
  private readonly opened: Promise<Driver>;
  private window?: WindowState;
  /** What the window is, or has been asked to become. */
  private fullscreen: boolean;
  private stopped = false;

  /** `stage` has only been started, so that it loads while the engine does. */
  constructor(options: LiveOptions, log: Logger, stage: RendererProcess) {
    this.options = options;
    this.log = log;
    this.scale = new Scale(options.scale);
    this.settings = {
      feeds: options.feeds,
      params: options.params,
      seed: Math.floor(Math.random() * 2 ** 31),
      epoch: Date.now() - new Date().getTimezoneOffset() * MS_PER_MINUTE,
    };
    this.show = new Show(this.settings, log.warn);
    this.fullscreen = options.placement.fullscreen;
    this.show.obey({ name: 'fullscreen', on: this.fullscreen }, 0);
    this.show.obey({ name: 'scale', value: options.scale }, 0);
    this.stage = new StageLink(stage, this.show, (event) => this.hear(event));
    this.loader = new LayerLoader({
      options,
      show: this.show,
      log,
      auditionSurface: options.headless ? 'offscreen' : 'likeWindow',
      judge: (cost) => this.judge(cost),
      clock: () => this.clock(),
      onChange: () => {
        this.scale.startAfresh();
        this.pacer.hurry();
      },
    });
    this.saver = new ShowSaver(this, log);
    // The window opens while the inputs do, and `play` reports a failure.
    this.opened = this.openStage(true);
    this.opened.catch(() => {});
  }

  /** Of the window, or of the picture without one. */
  get size(): Size {
    return this.window?.size ?? this.options.placement.size;
  }

  /** Seconds since the show began. */
  clock(): number {
    return (performance.now() - this.origin) / 1000;
  }

  send(events: ControlEvent[]): void {
    const clock = this.clock();
    for (const event of events) this.show.apply(event, clock);
  }

  /** Plays until `stop`. Rejects only if the first stage can't be opened. */
  async play(onFirstPicture: () => void): Promise<void> {
    const driver = await this.opened;
    this.driver = driver;
    if (this.options.debug) this.log.info(`Driver: ${driver.name}`);
    await this.loader.open(driver.glslVersion, (reading) => this.tryOnStage(reading));
    await this.step();
    if (this.stopped) return;
    this.loader.watch();
    onFirstPicture();
    this.saver.start();
    while (!this.stopped) await this.step();
  }

  stop(): void {
    this.stopped = true;
    this.pacer.hurry();
  }

  async close(): Promise<void> {
    this.stop();
    await Promise.all([this.saver.close(), this.loader.close(), this.stage.renderer.close()]);
  }

  private get targetFps(): number {
    return this.options.fps || this.window?.rate || DEFAULT_FPS;
  }

  private async step(): Promise<void> {
    const { stage, show, scale, options } = this;
    try {
      await this.pacer.wait(options.fps ?? this.targetFps + RATE_ROUNDING);
      if (this.stopped) return;
      await stage.loadPlaying();
      scale.follow(show.params.get('scale'));
      if (show.params.get('fullscreen') !== this.fullscreen) {
        this.fullscreen = !this.fullscreen;
        stage.toggleFullscreen();
      }
      const { size } = this;
      const frame = show.frame({ clock: this.clock(), size: scaled(size, scale.value), audio: this.audio });
      const { ms, counts } = await stage.draw({
        frame,
        size,
        filter: options.scaleFilter,
        save: show.params.get('save'),
      });
      this.counts = counts;
      this.meter.add(ms);
      scale.observe(ms, 1000 / this.targetFps, size, frame.clock);
      if (this.watchdog.isSuspicious(ms) && stage.framesShown > 1) void this.loader.queue.review();
      await stage.tidy();
    } catch (error) {
      if (!this.stopped) await this.recover(error);
    }
  }

  private async recover(error: unknown): Promise<void> {
    const { suspect, framesShown } = this.stage;
    const { retire, pauseMs } = this.watchdog.rule({ error, suspect, framesShown });
    this.log.warn(`${messageOf(error)} Starting a new stage.`);
    this.stage.renderer.kill();
    const retired = retire && this.loader.queue.retire(retire.id, retire.reason);
    await delay(pauseMs);
    await Promise.all([retired, this.replaceStage()]);
  }

  /** If the new stage fails too, the next step finds it lost. */
  private async replaceStage(): Promise<void> {
    if (this.stopped) return;
    this.stage = new StageLink(new RendererProcess('stage'), this.show, (event) => this.hear(event));
    this.show.restartLayers();
    await this.openStage(false).catch((error) => {
      if (!(error instanceof RendererLost)) this.log.warn(messageOf(error));
      this.stage.renderer.kill();
    });
  }

  private async openStage(isFirst: boolean): Promise<Driver> {
    const { headless, fps, picture, outputs } = this.options;
    const placement = this.window?.placement ?? this.options.placement;
    const surface = headless ? 'offscreen' : { placement, vsync: fps !== 0, focus: isFirst };
    const { driver, window } = await this.stage.open({ surface, picture, outputs });
    if (window) this.hear({ type: 'window', state: window });
    return driver;
  }

  /** A layer that brings the stage down here gets the audition's longer deadline before it is refused. */
  private async tryOnStage(reading: Reading): Promise<TrialResult | undefined> {
    if (this.stopped) return undefined;
    const result = await this.stage.tryLayer(reading, this.loader.how).catch((error) => {
      if (!(error instanceof UserError)) throw error;
      return undefined;
    });
    if (!this.stage.renderer.lost) return result;
    await this.replaceStage();
    return undefined;
  }

  private judge(cost: Cost): string | undefined {
    const { size } = this;
    return judgeCost(cost, size, scaled(size, this.scale.lowest(size)), 1000 / this.targetFps);
  }

  private hear(event: RendererEvent): void {
    switch (event.type) {
      case 'window':
        if (event.state.placement.fullscreen !== (this.window ?? this.options).placement.fullscreen) {
          this.fullscreen = event.state.placement.fullscreen;
          this.show.obey({ name: 'fullscreen', on: this.fullscreen }, this.clock());
        }
        this.window = event.state;
        this.show.pixelDensity = event.state.pixelDensity;
        break;
      case 'closed':
        this.stop();
        break;
      case 'typed':
        this.onKey(event.key);
        break;
      case 'key':
      case 'pointer':
        this.send([event]);
        break;
      case 'info':
        this.log.info(event.message);
        break;
      case 'warning':
        this.log.warn(event.message);
        break;
      case 'savingFailed':
        this.send([{ type: 'command', command: { name: 'save', on: false } }]);
        break;
    }
  }
}
