import type { LiveShow } from '../engine/live/live-show.ts';
import type { Terminal } from './terminal.ts';

const STATUS_MS = 250;
const DEBUG_MS = 1000;

/** Keeps the status line, and the counters of --debug, up to date. */
export class StatusReporter {
  private readonly live: LiveShow;
  private readonly terminal: Terminal;
  private readonly timers: NodeJS.Timeout[] = [];
  private showsFrameTime = false;

  constructor(live: LiveShow, terminal: Terminal) {
    this.live = live;
    this.terminal = terminal;
  }

  start(debug: boolean): void {
    this.timers.push(setInterval(() => this.report(), STATUS_MS));
    if (debug) this.timers.push(setInterval(() => this.reportCounters(), DEBUG_MS));
  }

  toggleFrameTime(): void {
    this.showsFrameTime = !this.showsFrameTime;
    this.report();
  }

  close(): void {
    for (const timer of this.timers) clearInterval(timer);
  }

  private report(): void {
    const { meter, scale, show } = this.live;
    const { meters, controls } = show.inputs;
    this.terminal.status({
      fps: meter.fps,
      frameMs: this.showsFrameTime ? meter.frameMs : undefined,
      scale: scale.value,
      level: meters.level?.[0],
      bpm: meters.bpm?.[0],
      scene: show.deck.current?.name,
      saving: show.params.get('save'),
      last: controls.last,
    });
  }

  private reportCounters(): void {
    const { meter, scale, counts, loader } = this.live;
    if (!counts) return;
    const { draws, ...objects } = counts;
    const counters = {
      fps: meter.fps.toFixed(1),
      scale: scale.value,
      ...objects,
      watched: loader.watched,
      draws,
    };
    const pairs = Object.entries(counters).map(([name, value]) => `${name}=${value}`);
    this.terminal.info(`debug: ${pairs.join(' ')}`);
  }
}
