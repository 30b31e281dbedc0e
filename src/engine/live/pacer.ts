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

  /** Resolves when the next frame is due. A rate of 0 has no cap. */
  async wait(fps: number): Promise<void> {
    const period = fps > 0 ? 1000 / fps : 0;
    const early = this.due - performance.now();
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
