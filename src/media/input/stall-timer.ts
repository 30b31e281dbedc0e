const TICK_MS = 250;

/**
 * Calls back when it has not been fed for a while. It counts ticks, not time: while a slow draw
 * blocks the event loop, data may be waiting unread, and that is no stall.
 */
export class StallTimer {
  private idleTicks = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(seconds: number, onStall: () => void) {
    this.timer = setInterval(() => {
      if (++this.idleTicks * TICK_MS < seconds * 1000) return;
      this.stop();
      onStall();
    }, TICK_MS);
  }

  feed(): void {
    this.idleTicks = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
