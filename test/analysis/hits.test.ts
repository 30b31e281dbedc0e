import { expect, test } from 'vitest';
import { sine, sound } from './instruments.ts';
import { listen } from './listen.ts';
import { drumPattern, fourToTheFloor } from './music.ts';
import { delays, fMeasure, HIT_WINDOW, within } from './scoring.ts';

const SEEDS = [0, 1, 2, 3, 4, 5];

test.each(SEEDS)('each drum of kit %d fires its uniform and `onset`, within 25 ms', (seed) => {
  const music = drumPattern(6, seed);
  const { hits } = listen(music.samples).timeline;
  const truth = { ...music, onset: [...music.kick, ...music.snare, ...music.hat].sort((a, b) => a - b) };
  for (const name of ['onset', 'kick', 'snare', 'hat'] as const) {
    const found = delays(hits[name], truth[name]);
    expect(found, name).toHaveLength(truth[name].length);
    expect(Math.max(...found), name).toBeLessThan(0.025);
  }
  for (const name of ['onset', 'kick', 'snare'] as const) {
    expect(hits[name], name).toHaveLength(truth[name].length);
  }
  // A snare's wires may pass for a hat, but a kick may not.
  expect(delays(hits.hat, music.kick)).toEqual([]);
});

test.each(SEEDS)('the bass line of piece %d is not taken for kicks', (seed) => {
  const music = fourToTheFloor([{ bpm: 124, seconds: 8 }], seed);
  const { hits } = listen(music.samples).timeline;
  expect(fMeasure(within(hits.kick, 0, 7.9), within(music.kick, 0, 7.9), HIT_WINDOW)).toBe(1);
});

test.each([55, 440, 5000])('a held tone of %d Hz with vibrato has one onset', (hertz) => {
  const tone = sound(4, (time) => 0.5 * sine(hertz, time + 0.0003 * sine(5, time)));
  expect(listen(tone).timeline.hits.onset).toHaveLength(1);
});

test('the score counts each true time once, and only inside the window', () => {
  expect(fMeasure([1, 2], [1.04, 1.96], 0.05)).toBe(1);
  expect(fMeasure([1, 1.01, 2.06], [1, 2], 0.05)).toBe(0.4);
  expect(fMeasure([], [1], 0.05)).toBe(0);
});
