import { DEFAULT_FPS } from '../settings.ts';

/** Under vsync, frames may come this many ahead of the timer before it steps in. */
const VSYNC_SLACK = 3;

/** Spaces frames evenly, without drift, and without a rush to catch up after a slow one. */
export class Pacer {
  private due = 0;
  private wake?: () => void;
  private hurried = false;

  constructor() {
    if (process.platform !== 'win32') return;
    // Without them, frames are only less even.
    import('../../native/timers.ts').then(({ useFineTimers }) => useFineTimers()).catch(() => {});
  }

  /**
   * Resolves when the next frame is due. A rate of 0 has no cap. Where the monitor's rate is the lower one, vsync
   * alone sets the pace, and the timer is only for a swap that does not wait, as for a window that is covered.
   */
  async wait(fps: number | undefined, monitorRate: number): Promise<void> {
    const byVsync = monitorRate > 0 && fps !== 0 && (fps ?? monitorRate) >= monitorRate;
    // A monitor reports a whole number, and 59.94 may be cut to 59.
    const rate = byVsync ? Math.max(fps ?? 0, monitorRate + 1) : (fps ?? DEFAULT_FPS);
    const period = rate > 0 ? 1000 / rate : 0;
    const early = this.due - performance.now() - (byVsync ? VSYNC_SLACK * period : 0);
    if (early >= 1 && !this.hurried) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, early);
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
      this.wake = undefined;
    }
    const now = performance.now();
    this.due = (this.hurried || now - this.due > period ? now : this.due) + period;
    this.hurried = false;
  }

  /** Has the next frame drawn at once. */
  hurry(): void {
    this.hurried = true;
    this.wake?.();
  }
}
