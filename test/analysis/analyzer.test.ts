import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Analyzer } from '../../src/audio/analysis/analyzer.ts';
import {
  AUDIO_UNIFORMS,
  HIT_NAMES,
  LEVEL_NAMES,
  NEW_AUDIO_UNIFORMS,
} from '../../src/audio/analysis/names.ts';
import { ANALYSIS_RATE } from '../../src/audio/types.ts';
import { seeded, sine, sound } from './instruments.ts';
import { listen, trace } from './listen.ts';
import { drumPattern, fourToTheFloor } from './music.ts';
import { fMeasure, HIT_WINDOW, within } from './scoring.ts';

const music = fourToTheFloor([{ bpm: 128, seconds: 8 }], 1);
const heard = listen(music.samples);
const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0);
const gain = (decibels: number): number => 10 ** (decibels / 20);

/** Noise at an RMS in dBFS. A `brightness` of 1 is hiss, and near 0 a rumble. */
function noise(seconds: number, level: number, brightness: number): Float32Array {
  const random = seeded(7);
  const scale = gain(level) * Math.sqrt((12 * (2 - brightness)) / brightness);
  let state = 0;
  return sound(seconds, () => {
    state += brightness * (random() - 0.5 - state);
    return scale * state;
  });
}

describe('the clock of the audio', () => {
  test('the size of the chunks changes nothing', () => {
    const samples = music.samples.subarray(0, 4 * ANALYSIS_RATE + 77);
    const readAfter = (sizes: number[]) => {
      const analyzer = new Analyzer();
      for (let start = 0, i = 0; start < samples.length; start += sizes[i++ % sizes.length]) {
        analyzer.push(samples.subarray(start, start + sizes[i % sizes.length]));
      }
      return analyzer.read();
    };
    const whole = readAfter([samples.length]);
    expect(whole.tempo?.bpm).toBeCloseTo(128, 0);
    const sizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(sizes, (chunks) => void expect(readAfter(chunks)).toEqual(whole)),
      { seed: 1, numRuns: 6, examples: [[[1]]] },
    );
  });

  test('the frame rate changes nothing', () => {
    const lastOf = (fps: number) => {
      const analyzer = new Analyzer();
      const frame = ANALYSIS_RATE / fps;
      const frames = Array.from({ length: 4 * fps }, (_, i) => {
        analyzer.push(music.samples.subarray(i * frame, (i + 1) * frame));
        return analyzer.read();
      });
      return frames.at(-1);
    };
    expect(lastOf(300)).toEqual(lastOf(60));
  });

  test('what comes later changes nothing before it', () => {
    const other = music.samples.slice();
    other.set(noise(3, -10, 1), 5 * ANALYSIS_RATE);
    const { moments } = listen(other);
    const count = moments.findIndex(({ seconds }) => seconds > 5);
    expect(moments.slice(0, count)).toEqual(heard.moments.slice(0, count));
    expect(moments[count + 2]).not.toEqual(heard.moments[count + 2]);
  });

  test('a hit between two frames shows at full height, and then falls', () => {
    const { samples, kick } = drumPattern(1);
    const analyzer = new Analyzer();
    const end = Math.round((kick[0] + 0.15) * ANALYSIS_RATE);
    analyzer.push(samples.subarray(0, end));
    expect(analyzer.read().values).toMatchObject({ kick: [1], onset: [1], snare: [0] });
    analyzer.push(samples.subarray(end, end + 441));
    const [falling] = analyzer.read().values.kick;
    expect(falling).toBeGreaterThan(0.2);
    expect(falling).toBeLessThan(0.4);
  });
});

describe('levels', () => {
  test('silence is exactly 0, with no beat', () => {
    const analyzer = new Analyzer();
    analyzer.push(new Float32Array(3 * ANALYSIS_RATE));
    const { values, tempo } = analyzer.read();
    expect(Object.keys(values).sort()).toEqual([...AUDIO_UNIFORMS, ...NEW_AUDIO_UNIFORMS].sort());
    expect(new Set(Object.values(values).flat())).toEqual(new Set([0]));
    expect(tempo).toBeUndefined();
  });

  test('after music, silence is 0 again and the clocks stand still', () => {
    const fading = listen(Float32Array.from({ length: 12 * ANALYSIS_RATE }, (_, i) => music.samples[i] ?? 0));
    for (const name of ['volume', 'bands', ...LEVEL_NAMES, ...HIT_NAMES]) {
      expect(largest(trace(fading, name, 10)), name).toBe(0);
    }
    const clock = trace(fading, 'bass_time');
    expect(clock).toEqual(clock.toSorted((a, b) => a - b));
    expect(clock.at(-1)).toBeGreaterThan(2);
    expect(clock.at(-1)).toBe(trace(fading, 'bass_time', 10)[0]);
  });

  test.each([
    [80, 'bass', 3],
    [1000, 'mid', 17],
    [9000, 'treble', 28],
  ])('a tone of %d Hz lights %s alone, and band %d', (hertz, lit, band) => {
    const { values } = listen(sound(2, (time) => 0.5 * sine(hertz, time))).moments.at(-1);
    expect(values.volume[0]).toBeCloseTo(0.5 / Math.SQRT2, 1);
    for (const name of ['bass', 'mid', 'treble']) {
      expect(Math.abs(values[name][0] - (name === lit ? 1 : 0)), name).toBeLessThan(0.15);
    }
    expect(Math.abs(values.bands.indexOf(largest(values.bands)) - band)).toBeLessThanOrEqual(1);
  });

  test('the same music 30 dB quieter gives the same picture', () => {
    const quiet = listen(music.samples.map((sample) => sample * gain(-30)));
    for (const name of ['bands', ...LEVEL_NAMES, ...HIT_NAMES]) {
      const loud = trace(heard, name, 1);
      expect(largest(loud), name).toBeGreaterThan(0.9);
      expect(largest(trace(quiet, name, 1).map((value, i) => Math.abs(value - loud[i]))), name).toBeLessThan(
        0.01,
      );
    }
    expect(fMeasure(quiet.timeline.beats, heard.timeline.beats, 0.002)).toBe(1);
  });

  test.each([
    ['hiss', noise(10, -50, 1)],
    ['rumble', noise(10, -50, 0.02)],
    ['mains hum', noise(10, -65, 0.3).map((hiss, i) => hiss + gain(-50) * sine(50, i / ANALYSIS_RATE))],
  ])("a room's %s is not turned up", (_, samples) => {
    const room = listen(samples);
    for (const name of ['bands', ...LEVEL_NAMES, ...HIT_NAMES]) {
      expect(largest(trace(room, name)), name).toBeLessThan(0.05);
    }
    expect(room.timeline.beats).toEqual([]);
  });
});

describe('damaged sound', () => {
  const spoilt = (value: number) => (sample: number, i: number) =>
    i % 9000 === 0 && i < 50_000 ? value : sample;

  test.each([
    ['NaN', spoilt(Number.NaN)],
    ['infinite samples', spoilt(Number.NEGATIVE_INFINITY)],
    ['wild samples', spoilt(1e30)],
    ['a DC offset', (sample: number) => sample + 0.4],
    ['clipping', (sample: number) => Math.max(-1, Math.min(1, 4 * sample))],
  ])('with %s, the uniforms stay in range and follow the music', (_, damage) => {
    const damaged = listen(music.samples.map(damage));
    for (const name of ['bands', ...LEVEL_NAMES, ...HIT_NAMES]) {
      expect(
        trace(damaged, name).every((value) => value >= 0 && value <= 1),
        name,
      ).toBe(true);
    }
    expect(largest(trace(damaged, 'level', 6))).toBeGreaterThan(0.8);
    expect(damaged.timeline.bpm).toBeCloseTo(128, 0);
    const kicks = within(damaged.timeline.hits.kick, 2);
    expect(
      within(music.kick, 2, 7.9).filter((time) => within(kicks, time, time + HIT_WINDOW).length !== 1),
    ).toEqual([]);
  });

  test('a DC offset alone is silence', () => {
    const offset = listen(sound(4, () => 0.3));
    expect(largest([...trace(offset, 'level', 3), ...trace(offset, 'volume', 3)])).toBeLessThan(1e-6);
  });
});
