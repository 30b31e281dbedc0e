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
import { drawableScale, Scale, scaled } from '../scale.ts';
import type { LiveOptions } from '../settings.ts';
import { DEFAULT_FPS } from '../settings.ts';
import { Show, type ShowSettings } from '../show/show.ts';
import { FrameMeter } from './frame-meter.ts';
import { LayerLoader } from './layer-loader.ts';
import type { Logger } from './layer-reports.ts';
import { OutputWindows } from './output-windows.ts';
import { Pacer } from './pacer.ts';
import { ShowSaver } from './show-saver.ts';
import { StageLink } from './stage-link.ts';
import { Standby } from './standby.ts';
import { Watchdog } from './watchdog.ts';

const REFUSED_FRAME_MS = 20;
const MS_PER_MINUTE = 60_000;

/** The show on a real clock: it feeds the stage one frame after another, and replaces a stage that fails. */
export class LiveShow {
  readonly settings: ShowSettings;
  readonly show: Show;
  readonly loader: LayerLoader;
  readonly saver: ShowSaver;
  readonly scale: Scale;
  readonly windows: OutputWindows;
  readonly meter = new FrameMeter();
  stage: StageLink;
  audio?: AudioFeed;
  driver?: Driver;
  counts?: Drawn['counts'];
  isLimiting = false;
  onKey: (key: string) => void = () => {};
  private readonly options: LiveOptions;
  private readonly log: Logger;
  private readonly pacer = new Pacer();
  private readonly watchdog = new Watchdog();
  private readonly standby: Standby;
  private readonly origin = performance.now();
  private readonly opened: Promise<Driver>;
  /** What the window is, or has been asked to become. */
  private fullscreen: boolean;
  private stopped = false;
  private lastWarning = '';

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
    this.windows = new OutputWindows(this.show, options);
    this.show.hold.say = log.info;
    this.fullscreen = options.placement.fullscreen;
    this.show.obey({ name: 'fullscreen', on: this.fullscreen }, 0);
    this.show.obey({ name: 'scale', value: options.scale }, 0);
    this.stage = this.link(stage, true);
    this.standby = new Standby(this.show, () => this.link(new RendererProcess('standby')));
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
    this.opened = this.openStage();
    this.opened.catch(() => {});
  }

  /** Of the picture. */
  get size(): Size {
    return this.windows.size;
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
    const opened = this.opened.then((driver) => {
      this.driver = driver;
      if (this.options.debug) this.log.info(`Driver: ${driver.name}`);
      return driver;
    });
    await this.loader.open(opened, (reading) => this.tryOnStage(reading));
    // A failure shows in the first step.
    await this.stage.prepareMixing().catch(() => {});
    await this.step();
    if (this.stopped) return;
    this.loader.watch();
    this.standby.begin();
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
    this.standby.close();
    await Promise.all([this.saver.close(), this.loader.close(), this.stage.renderer.close()]);
  }

  private get window(): WindowState | undefined {
    return this.windows.states[0];
  }

  private get targetFps(): number {
    return this.options.fps || this.window?.rate || DEFAULT_FPS;
  }

  private async step(): Promise<void> {
    const { stage, show, scale, options } = this;
    try {
      // With no cap, software GL would leave the audition only half a core for a save.
      const yields = options.fps === 0 && this.driver?.software && this.loader.queue.isTryingSave;
      await this.pacer.wait(yields ? undefined : options.fps, this.window?.rate ?? 0);
      if (this.stopped) return;
      this.loader.followStage();
      await stage.loadPlaying();
      scale.follow(show.params.get('scale'));
      if (show.params.get('fullscreen') !== this.fullscreen) {
        this.fullscreen = !this.fullscreen;
        stage.toggleFullscreen();
      }
      const { size } = this;
      const frame = show.frame({ clock: this.clock(), size: this.drawnSize(), audio: this.audio });
      const { ms, counts, isSteady, isLimiting } = await stage.draw({
        frame,
        size,
        filter: options.scaleFilter,
        save: show.params.get('save'),
        mapping: this.windows.mapping(),
      });
      this.counts = counts;
      this.isLimiting = isLimiting;
      this.meter.add(ms);
      if (isSteady) scale.observe(ms, 1000 / this.targetFps, size, frame.clock);
      if (this.watchdog.isSuspicious(ms) && stage.framesShown > 1) void this.loader.queue.review();
      await this.standby.tidy(stage);
    } catch (error) {
      if (!this.stopped) await this.recover(error);
    }
  }

  /** The size that layers are drawn at. */
  private drawnSize(): Size {
    const { size, scale } = this;
    const maxSide = this.driver?.maxSide ?? Number.POSITIVE_INFINITY;
    const possible = drawableScale(scale.value, size, maxSide);
    if (possible < scale.value) {
      const { width, height } = scaled(size, scale.value);
      this.warnOnce(
        `${size.width}x${size.height} at scale ${scale.value} is ${width}x${height}, and this GPU draws no side over ` +
          `${maxSide}. The show plays at scale ${Number(possible.toFixed(2))}. Lower --scale or the size.`,
      );
    }
    return scaled(size, possible);
  }

  private warnOnce(message: string): void {
    if (message !== this.lastWarning) this.log.warn(message);
    this.lastWarning = message;
  }

  /** A stage that only refused a frame is sound, and a new one would refuse it too. */
  private async recover(error: unknown): Promise<void> {
    const { suspect, inFlight, framesShown, renderer } = this.stage;
    const { retire, pauseMs } = this.watchdog.rule({ error, suspect, inFlight, framesShown });
    this.stage.suspect = undefined;
    if (renderer.lost) this.log.warn(`${messageOf(error)} Starting a new stage.`);
    else if (suspect === undefined) this.warnOnce(messageOf(error));
    const retired = retire && this.loader.queue.retire(retire.id, retire.reason);
    if (pauseMs > 0) await delay(pauseMs);
    await Promise.all([retired, renderer.lost ? this.replaceStage() : delay(REFUSED_FRAME_MS)]);
    this.pacer.hurry();
  }

  /** If the new stage fails too, the next step finds it lost. */
  private async replaceStage(): Promise<void> {
    if (this.stopped) return;
    this.stage = this.standby.take() ?? this.link(new RendererProcess('stage'));
    this.show.frames.restartLayers();
    await this.openStage().catch((error) => {
      if (!(error instanceof RendererLost)) this.log.warn(messageOf(error));
      this.stage.renderer.kill();
    });
  }

  private link(renderer: RendererProcess, focus = false): StageLink {
    const { headless, fps, picture } = this.options;
    const surface = headless ? 'offscreen' : { placement: this.windows.placement(), vsync: fps !== 0, focus };
    return new StageLink(renderer, this.show, this.watchdog, { surface, picture });
  }

  private async openStage(): Promise<Driver> {
    const [stage, placement] = [this.stage, this.windows.placement()];
    stage.renderer.onLost = () => this.pacer.hurry();
    const state = await stage.appear({ placement, outputs: this.options.outputs }, (event) =>
      this.hear(event),
    );
    if (state) this.hear({ type: 'window', state });
    return stage.opened;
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
        this.windows.hear(event.state);
        this.show.frames.pixelDensity = event.state.pixelDensity;
        break;
      case 'output':
        this.windows.hear(event.state, event.index);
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
