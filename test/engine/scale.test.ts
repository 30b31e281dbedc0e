import { describe, expect, it } from 'vitest';
import { Scale, scaled } from '../../src/engine/scale.ts';

const FULL = { width: 1280, height: 720 };
const BUDGET_MS = 1000 / 30;

/** Plays frames whose time follows from the scale, and returns each scale that was chosen. */
function play(scale, seconds, frameMs, start = 0) {
  const changes = [];
  for (let clock = start; clock < start + seconds; ) {
    const before = scale.value;
    const ms = frameMs(before, clock);
    clock += Math.max(ms, BUDGET_MS) / 1000;
    scale.observe(ms, BUDGET_MS, FULL, clock);
    if (scale.value !== before) changes.push(scale.value);
  }
  return changes;
}

describe('the automatic scale', () => {
  it('drops in one move to a scale that holds the rate, and stays', () => {
    const scale = new Scale('auto');
    expect(play(scale, 60, (value) => 167 * value ** 2)).toEqual([0.35]);
  });

  it('rises again when the load goes', () => {
    const scale = new Scale('auto');
    play(scale, 5, (value) => 167 * value ** 2);
    play(scale, 5, (value) => 10 * value ** 2, 5);
    expect(scale.value).toBe(1);
  });

  it('ignores single slow frames', () => {
    let count = 0;
    expect(play(new Scale('auto'), 20, () => (++count % 10 === 0 ? 400 : 10))).toEqual([]);
  });

  it('tries a step that keeps failing less and less often', () => {
    const cliff = (value) => (value > 0.5 ? 40 : 12);
    const scale = new Scale('auto');
    play(scale, 120, cliff);
    expect(play(scale, 120, cliff, 120).length).toBeLessThanOrEqual(6);
  });

  it('never shrinks a small window to nothing', () => {
    const scale = new Scale('auto');
    const small = { width: 320, height: 180 };
    for (let frame = 0; frame < 20; frame++) scale.observe(900, BUDGET_MS, small, frame);
    expect(scaled(small, scale.value)).toEqual({ width: 160, height: 90 });
  });
});

describe('a step by hand', () => {
  it('ends the automatic scale', () => {
    const scale = new Scale('auto');
    scale.step(-1);
    expect(play(scale, 10, () => 1)).toEqual([]);
    expect(scale.value).toBe(0.85);
  });

  it('goes to the next step from any scale, and stops at the ends', () => {
    const scale = new Scale(0.33);
    const walk = [-1, -1, -1, 1].map((direction) => {
      scale.step(direction);
      return scale.value;
    });
    expect(walk).toEqual([0.3, 0.25, 0.25, 0.3]);
  });
});
