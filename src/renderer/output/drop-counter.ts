import type { Say } from '../../errors.ts';

const REPORT_INTERVAL_MS = 10_000;

export const countFrames = (count: number): string => `${count} frame${count === 1 ? '' : 's'}`;

/** Counts the frames that an output had no room for. It tells of the first at once, and then now and then. */
export class DropCounter {
  count = 0;
  private reportedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly warn: Say,
    private readonly output: string,
    private readonly remedy: string,
  ) {}

  add({ quietly = false } = {}): void {
    this.count++;
    const now = performance.now();
    if (quietly || now - this.reportedAt < REPORT_INTERVAL_MS) return;
    this.reportedAt = now;
    this.warn(`${this.output} cannot keep up: ${countFrames(this.count)} dropped so far. ${this.remedy}`);
  }
}
