import { expect, test } from 'vitest';
import { SoundPlacer } from '../../src/engine/take/sound-placer.ts';

const RATE = 44100;
const BLOCK = 441;

/** Lays out blocks whose samples count from 1. `clockOf` gives each block's clock from its true time. */
function layOut(seconds, clockOf) {
  const track = new Float32Array((seconds + 3) * RATE);
  const placer = new SoundPlacer((samples, index) => track.set(samples, index));
  for (let first = 0; first < seconds * RATE; first += BLOCK) {
    const samples = new Float32Array(BLOCK).map((_, index) => first + index + 1);
    placer.add(samples, clockOf(first / RATE));
  }
  placer.flush();
  return track;
}

/** The steps from one sample to the next that are not 1, within the sound. */
function breaks(track) {
  const sound = track.subarray(track.findIndex(Boolean), track.findLastIndex(Boolean) + 1);
  return [...sound.subarray(1).map((sample, index) => sample - sound[index])].filter((step) => step !== 1);
}

test('steady sound is kept exactly, from where it began', () => {
  const track = layOut(2, (time) => time + 0.003);
  expect(track.indexOf(1)).toBe(132);
  expect(breaks(track)).toEqual([]);
});

test('sound from before the show began is left out', () => {
  const track = layOut(2, (time) => time - 0.25);
  expect(track[0]).toBe(0.25 * RATE + 1);
  expect(breaks(track)).toEqual([]);
});

test('blocks that arrive in bursts, 300 ms apart, are joined without a break', () => {
  const track = layOut(3, (time) => Math.ceil((time + 0.005) / 0.3) * 0.3);
  expect(breaks(track)).toEqual([]);
  expect(track.indexOf(1)).toBeLessThanOrEqual(BLOCK);
});

test('a gap becomes silence, just where it was', () => {
  const track = layOut(3, (time) => (time < 1 ? time : time + 2));
  expect(track.indexOf(0)).toBe(RATE);
  expect(track.indexOf(RATE + 1)).toBe(3 * RATE);
});

test.each([0.999, 1.001])('a sound card that runs at %d is followed a sample at a time', (speed) => {
  const track = layOut(20, (time) => time * speed);
  expect(Math.abs(track.findLastIndex(Boolean) / RATE - 20 * speed)).toBeLessThan(0.01);
  expect(new Set(breaks(track))).toEqual(new Set([speed < 1 ? 2 : 0]));
});
