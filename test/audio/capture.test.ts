import { expect, test } from 'vitest';
import { Capture } from '../../src/audio/live/capture.ts';
import { RATE } from './support/signals.ts';

/** A capture on a clock that the test moves, which counts the loud and the silent samples analysed. */
function rig(offset = 0) {
  const state = { now: 0, loud: 0, silent: 0 };
  const analyse = (samples) => {
    state[samples[0] ? 'loud' : 'silent'] += samples.length;
  };
  const capture = new Capture({ clock: () => state.now, offset, analyse });
  const send = (seconds) => capture.push(new Float32Array(2 * Math.round(seconds * RATE)).fill(0.5));
  const wait = (seconds, step = 0.01) => {
    let ahead = 0;
    for (let i = 0; i < Math.round(seconds / step); i++) {
      state.now += step;
      ahead = capture.advance(state.now);
    }
    return ahead;
  };
  return Object.assign(state, { send, wait });
}

test('sound is analysed as it arrives, and a positive offset leads only the prediction', () => {
  const live = rig(0.1);
  live.send(0.01);
  expect(live.loud).toBe(441);
  expect(live.wait(0.02)).toBeCloseTo(0.12);
});

test('a negative offset delays the sound', () => {
  const live = rig(-0.105);
  live.send(0.01);
  live.wait(0.1);
  expect(live.loud).toBe(0);
  expect(live.wait(0.01)).toBeCloseTo(0.005);
  expect(live.loud).toBe(441);
});

test('a recorder with a large buffer gets no silence between its bursts, and then all of it when it stops', () => {
  const live = rig();
  for (let burst = 0; burst < 4; burst++) {
    live.wait(burst === 0 ? 0 : 0.5);
    live.send(0.5);
  }
  expect(live.silent).toBe(0);
  live.wait(2);
  expect(live.silent).toBe(2 * RATE);
});

test('a pause of our own is not taken for silence', () => {
  const live = rig();
  live.send(0.01);
  live.wait(1, 1);
  expect(live.silent).toBe(0);
});
