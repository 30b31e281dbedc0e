import { describe, expect, test } from 'vitest';
import { decodeAudio } from '../../src/audio/decode.ts';
import { ANALYSIS_RATE } from '../../src/audio/types.ts';
import { AudioTimeline } from '../../src/engine/audio-timeline.ts';
import { bundled } from '../../src/paths.ts';
import { seeded, sine, sound } from './instruments.ts';
import { beatErrors, listen, trace } from './listen.ts';
import { fourToTheFloor, mixInto } from './music.ts';
import { BEAT_WINDOW, fMeasure, within } from './scoring.ts';

/** A booming room: sparse echoes that die in a second, louder lows, chatter's hiss, and clipping. */
function inRoom(samples: Float32Array): Float32Array {
  const random = seeded(5);
  const wet = samples.slice();
  for (let echo = 0; echo < 60; echo++) {
    const delay = 0.015 + 0.6 * random();
    mixInto(wet, samples, delay, (random() < 0.5 ? -0.3 : 0.3) * Math.exp(-5 * delay));
  }
  let [lows, hiss] = [0, 0];
  return wet.map((sample) => {
    lows += 0.02 * (sample - lows);
    hiss += 0.2 * (random() - 0.5 - hiss);
    return 0.1 * Math.max(-1, Math.min(1, sample + 1.5 * lows + 0.5 * hiss));
  });
}

describe('bars', () => {
  test.each([0, 1, 2, 3])('the one is found in music that is joined after %d beats', (skipped) => {
    const bpm = 120 + 4 * skipped;
    const music = fourToTheFloor([{ bpm, seconds: 22 }], skipped);
    const cut = (skipped * 60) / bpm;
    const { downbeats } = listen(music.samples.subarray(Math.round(cut * ANALYSIS_RATE))).timeline;
    const ones = music.beats.filter((_, count) => count % 4 === 0).map((time) => time - cut);
    expect(fMeasure(within(downbeats, 10.5, 20), within(ones, 10.5, 20), BEAT_WINDOW)).toBe(1);
  });

  test.each([0, 1, 2])('piece %d is not heard late through a booming room', (seed) => {
    const bpm = 122 + 8 * seed;
    const music = fourToTheFloor([{ bpm, seconds: 14 }], seed);
    const { tempo, phase } = beatErrors(listen(inRoom(music.samples)), music, bpm, 7, 14);
    expect(tempo).toBeLessThan(0.01);
    expect(phase).toBeLessThan(0.04);
  });
});

describe('breakdown and drop', () => {
  const bpm = 120;
  const music = fourToTheFloor(
    [
      { bpm, seconds: 8 },
      { bpm, seconds: 8, breakdown: true },
      { bpm, seconds: 4 },
    ],
    1,
  );
  const groove = music.samples.subarray(0, 8 * ANALYSIS_RATE);
  const joined = (...parts: Float32Array[]) => Float32Array.from(parts.flatMap((part) => [...part]));

  test.each([
    ['down a cable', (samples: Float32Array) => samples],
    ['through a room', inRoom],
  ])('%s, the lows leave and come back', (_, play) => {
    const { moments, timeline } = listen(play(music.samples));
    const values = (name: string, from: number, to: number) =>
      moments.filter(({ seconds }) => seconds >= from && seconds < to).map(({ values }) => values[name][0]);
    expect(new Set([...values('breakdown', 0, 8), ...values('breakdown', 16.5, 20)])).toEqual(new Set([0]));
    expect(new Set(values('breakdown', 11, 16.2))).toEqual(new Set([1]));
    expect(timeline.drops).toEqual([expect.closeTo(16.28, 1)]);
    const falling = values('drop', timeline.drops[0], 20);
    expect(falling).toEqual(falling.toSorted((a, b) => b - a));
    expect(falling.at(-1)).toBeLessThan(0.05);
  });

  test.each([
    [
      'music that is turned down, and stays down',
      () =>
        joined(
          groove,
          joined(groove, groove).map((sample) => sample / 8),
        ),
    ],
    ['a song after a long silence', () => joined(groove, new Float32Array(10 * ANALYSIS_RATE), groove)],
    [
      'a tune that never had lows',
      () => sound(14, (time) => 0.4 * sine(700, time) + (time % 9 < 4 ? 0.01 : 0) * sine(60, time)),
    ],
  ])('%s has neither', (_, samples) => {
    const heard = listen(samples());
    expect(Math.max(...trace(heard, 'breakdown'))).toBeLessThan(0.3);
    expect(heard.timeline.drops).toEqual([]);
  });

  test('the bundled tune drops on its 25th bar, and the bars are counted through its breakdown', async () => {
    const bar = 240 / 124;
    const timeline = new AudioTimeline();
    for await (const block of decodeAudio(bundled('shaders/tune.bytebeat'))) {
      timeline.push(block);
      if (timeline.seconds > 26.5 * bar) break;
    }
    expect(timeline.drops).toEqual([expect.closeTo(24 * bar + 0.03, 1)]);
    const ones = Array.from({ length: 21 }, (_, count) => (6 + count) * bar);
    expect(fMeasure(within(timeline.downbeats, 5.5 * bar, 26.5 * bar), ones, BEAT_WINDOW)).toBe(1);
  });
});
