import { expect, test } from 'vitest';
import { ANALYSIS_RATE } from '../../src/audio/types.ts';
import { bass, seeded, sound } from './instruments.ts';
import { beatErrors, listen } from './listen.ts';
import { fourToTheFloor, mixInto, type Section } from './music.ts';

function expectOnTheBeat(sections: Section[], seed: number, from: number): void {
  const music = fourToTheFloor(sections, seed);
  const end = sections.reduce((sum, { seconds }) => sum + seconds, 0);
  const { tempo, phase } = beatErrors(listen(music.samples), music, sections.at(-1).bpm, from, end);
  expect(tempo).toBeLessThan(0.01);
  expect(phase).toBeLessThan(0.025);
}

test.each([90, 104, 120, 133.3, 150, 175])(
  '%d BPM is found in 6 s, on the kick and not the off-beat',
  (bpm) => {
    expectOnTheBeat([{ bpm, seconds: 12 }], Math.round(bpm), 6);
  },
);

test.each([
  [120, 128, 120],
  [140, 100, 140],
  [95, 170, 95],
  [135, 95, 9],
  [170, 90, 52],
])('a change from %d to %d BPM is followed in 8 s', (first, second, seed) => {
  expectOnTheBeat(
    [
      { bpm: first, seconds: 12 },
      { bpm: second, seconds: 12 },
    ],
    seed,
    20,
  );
});

test('a fast piece with a backbeat, out of silence, is not heard at half time', () => {
  expectOnTheBeat([{ bpm: 170, seconds: 12 }], 16, 6);
});

test('the beat runs on through a break, and meets the music after it', () => {
  const bpm = 126;
  expectOnTheBeat(
    [
      { bpm, seconds: 12 },
      { bpm, seconds: 8, silent: true },
      { bpm, seconds: 6 },
    ],
    3,
    6,
  );
});

test.each([2, 3, 4])('the beat of piece %d runs on through a wash with no attacks', (seed) => {
  const [bpm, random] = [124 + 4 * seed, seeded(seed)];
  const music = fourToTheFloor([{ bpm, seconds: 30 }], seed);
  const wash = new Float32Array(16 * ANALYSIS_RATE);
  for (let echo = 0; echo < 300; echo++) {
    mixInto(
      wash,
      music.samples.subarray(Math.floor(3 * random() * ANALYSIS_RATE)),
      0,
      0.1 * (random() - 0.5),
    );
  }
  // Each sample less the one before it, which takes the lows away.
  music.samples.set(
    wash.map((sample, i) => 4 * (sample - (wash[i - 1] ?? 0))),
    12 * ANALYSIS_RATE,
  );
  expect(beatErrors(listen(music.samples), music, bpm, 8, 30).phase).toBeLessThan(0.06);
});

test.each([2, 3, 4])(
  'a bass between the beats of piece %d, louder than its kick, does not take the beat',
  (seed) => {
    const bpm = 126 + 6 * seed;
    const music = fourToTheFloor([{ bpm, seconds: 20 }], seed);
    const play = bass(seeded(seed));
    for (const time of music.beats) mixInto(music.samples, play(110, 20 / bpm), time + 30 / bpm);
    const quiet = music.samples.map((sample) => sample / 4);
    expect(beatErrors(listen(quiet), music, bpm, 12, 20).phase).toBeLessThan(0.04);
  },
);

test('loud noise has no beat', () => {
  const random = seeded(1);
  expect(listen(sound(15, () => random() - 0.5)).timeline.beats).toEqual([]);
});
