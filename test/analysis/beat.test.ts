import { expect, test } from 'vitest';
import { seeded, sound } from './instruments.ts';
import { beatErrors, listen } from './listen.ts';
import { fourToTheFloor, type Section } from './music.ts';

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
  [120, 128],
  [140, 100],
  [95, 170],
])('a change from %d to %d BPM is followed in 8 s', (first, second) => {
  expectOnTheBeat(
    [
      { bpm: first, seconds: 12 },
      { bpm: second, seconds: 12 },
    ],
    first,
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

test('loud noise has no beat', () => {
  const random = seeded(1);
  expect(listen(sound(15, () => random() - 0.5)).timeline.beats).toEqual([]);
});
