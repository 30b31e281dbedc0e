import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Pacer } from '../../src/engine/live/pacer.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Plays ten seconds, and counts the frames and those that the timer held back. */
async function play(fps, reported, hz) {
  const [pacer, start] = [new Pacer(), performance.now()];
  const counts = { frames: 0, held: 0 };
  while (performance.now() - start < 10_000) {
    const waiting = pacer.wait(fps, reported);
    counts.held += vi.getTimerCount();
    vi.runAllTimers();
    await waiting;
    counts.frames++;
    // A swap returns a little late now and then.
    const due = hz ? start + (counts.frames * 1000) / hz + (counts.frames % 3) * 2 : 0;
    vi.advanceTimersByTime(Math.max(1, Math.round(due - performance.now())));
  }
  return counts;
}

test.each([
  [undefined, 59, 59.94],
  [undefined, 60, 60.05],
  [60, 60, 60.05],
  [undefined, 143, 143.9],
])('with --fps %s, vsync alone paces a monitor that reports %d Hz and has %d', async (fps, reported, hz) => {
  expect((await play(fps, reported, hz)).held).toBe(0);
});

test.each([
  [undefined, 60, 61],
  [undefined, 0, 60],
  [30, 60, 30],
])(
  'with --fps %s and a swap that does not wait on a monitor of %d Hz, the timer gives %d',
  async (fps, reported, rate) => {
    expect((await play(fps, reported, 0)).frames / 10).toBeCloseTo(rate, 0);
  },
);
