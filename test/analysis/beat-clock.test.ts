import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BeatClock } from '../../src/engine/beat-clock.ts';
import type { Tempo } from '../../src/protocol/tempo.ts';

/** A source at some second, whose count was `start` at second 0. */
function tempo(bpm: number, clock: number, start = 0, more: Partial<Tempo> = {}): Tempo {
  return { bpm, beat: start + (clock * bpm) / 60, running: true, knowsBar: false, ...more };
}

describe('following a source', () => {
  test('there is no beat until something gives a tempo', () => {
    expect(new BeatClock().read(1, {})).toBeUndefined();
    expect(new BeatClock().read(1, { detected: tempo(Number.NaN, 1) })).toBeUndefined();
  });

  test.each([0.4, -0.4])('a correction of %d beats is a glide, over within a second', (shift) => {
    const clock = new BeatClock();
    let { beat } = clock.read(0, { detected: tempo(120, 0) });
    for (let frame = 1; frame <= 60; frame++) {
      const next = clock.read(frame / 60, { detected: tempo(120, frame / 60, shift) }).beat;
      const speed = (next - beat) * 30;
      expect(speed).toBeGreaterThan(0.2);
      expect(speed).toBeLessThan(2.6);
      beat = next;
    }
    expect(beat).toBeCloseTo(2 + shift, 3);
  });

  test('a glide is the same at any frame rate', () => {
    const beatAfter = (frames: number): number => {
      const clock = new BeatClock();
      clock.read(0, { detected: tempo(120, 0) });
      const times = Array.from({ length: frames }, (_, i) => (0.2 * (i + 1)) / frames);
      return times.map((time) => clock.read(time, { detected: tempo(120, time, 0.45) }).beat).at(-1);
    };
    expect(beatAfter(1)).toBeCloseTo(beatAfter(48), 9);
  });

  test('the beat runs on when its source goes', () => {
    const clock = new BeatClock();
    clock.read(0, { detected: tempo(90, 0) });
    expect(clock.read(10, {})).toEqual({ beat: 15, bar: 3.75, bpm: 90 });
  });

  test('a sequencer wins over the sound, keeps its bars, and holds the beat when it stops', () => {
    const clock = new BeatClock();
    const read = (time: number, running: boolean) =>
      clock.read(time, {
        external: tempo(60, time, 6, { running, knowsBar: true }),
        detected: tempo(140, time),
      });
    expect(read(0, true)).toEqual({ beat: 2, bar: 0.5, bpm: 60 });
    expect(read(1, true).beat).toBe(3);
    expect(read(5, false).beat).toBe(3);
    expect(clock.read(9, {}).beat).toBe(3);
  });

  test('whatever happens, neither beat nor bar runs backwards', () => {
    const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const source = fc.option(
      fc.record({
        bpm: number(0, 400),
        beat: number(-50, 50),
        running: fc.boolean(),
        knowsBar: fc.boolean(),
        downbeat: fc.option(fc.integer({ min: -9, max: 9 }), { nil: undefined }),
      }),
      { nil: undefined, freq: 2 },
    );
    const frame = fc.record({
      wait: number(0, 1),
      command: fc.oneof(fc.constantFrom('tap', 'none', 'one', 'half', 'double', 'nudge', 0), number(1, 999)),
      external: source,
      detected: source,
    });
    const neverBackwards = fc.property(fc.array(frame, { minLength: 20 }), (frames) => {
      const clock = new BeatClock();
      let [time, last] = [0, { beat: 0, bar: 0 }];
      for (const { wait, command, ...sources } of frames) {
        time += wait;
        if (command === 'tap') clock.tap(time);
        if (typeof command === 'number') clock.setBpm(command, time);
        if (command === 'one') clock.downbeat(time);
        if (command === 'half' || command === 'double') clock.scaleTempo(command === 'half' ? 0.5 : 2, time);
        if (command === 'nudge') clock.nudge(wait - 0.5);
        const reading = clock.read(time, sources) ?? last;
        expect(reading.beat).toBeGreaterThanOrEqual(last.beat);
        expect(reading.bar).toBeGreaterThanOrEqual(last.bar);
        last = reading;
      }
    });
    fc.assert(neverBackwards, { seed: 1, numRuns: 300 });
  });
});

describe('by hand', () => {
  const detected = (time: number) => ({ detected: tempo(140, time, 0.3) });

  test('a fixed tempo counts from time 0, whatever is heard', () => {
    const clock = new BeatClock();
    clock.setBpm(90, 0);
    for (const time of [4, 4.5, 1000]) {
      expect(clock.read(time, detected(time))).toEqual({ beat: 1.5 * time, bar: 0.375 * time, bpm: 90 });
    }
  });

  test('`bpm N` keeps the phase, and `bpm 0` hands the beat back', () => {
    const clock = new BeatClock();
    clock.read(0, detected(0));
    clock.setBpm(60, 0);
    expect(clock.read(2, detected(2))).toEqual({
      beat: expect.closeTo(2.3),
      bar: expect.closeTo(0.575),
      bpm: 60,
    });
    clock.setBpm(0, 2);
    expect(clock.read(6, detected(6))).toEqual({
      beat: expect.closeTo(11.3),
      bar: expect.closeTo(2.825),
      bpm: 140,
    });
  });

  test('taps set tempo and phase, despite a sloppy one and a bouncing key', () => {
    const clock = new BeatClock();
    for (const time of [1, 1.6, 1.63, 2.24, 2.8, 3.4]) clock.tap(time);
    const { beat, bpm } = clock.read(4.3, detected(4.3));
    expect(bpm).toBeCloseTo(100, 5);
    expect(beat % 1).toBeCloseTo(0.5, 1);
  });

  test('after a pause, taps begin a new tempo', () => {
    const clock = new BeatClock();
    for (const time of [0, 1, 2, 10, 10.5]) clock.tap(time);
    expect(clock.read(11, {}).bpm).toBe(120);
  });

  test('a lone tap moves the phase of a fixed tempo, and leaves a detected one alone', () => {
    const [fixed, free] = [new BeatClock(), new BeatClock()];
    fixed.setBpm(60, 0);
    for (const clock of [fixed, free]) clock.tap(0.25);
    expect(fixed.read(3.75, {})).toEqual({ beat: 3.5, bar: 0.875, bpm: 60 });
    expect(free.read(3.75, detected(3.75)).bpm).toBe(140);
  });
});

describe('bars', () => {
  /** Plays 12 s at 100 frames a second, with commands by frame. Gives the seconds at which bars begin. */
  function play(sourcesAt: (time: number) => object, commands = {}, clock = new BeatClock()) {
    const readings = Array.from({ length: 1200 }, (_, frame) => {
      commands[frame]?.(clock, frame / 100);
      return clock.read(frame / 100, sourcesAt(frame / 100));
    });
    const whole = (frame: number) => Math.floor(readings[frame].bar + 1e-9);
    const starts = readings.flatMap((_, i) => (i > 0 && whole(i) > whole(i - 1) ? [i / 100] : []));
    return { starts, last: readings.at(-1) };
  }
  const heard = (time: number) => ({ detected: tempo(120, time, 0, { downbeat: 1 }) });
  const one = (clock: BeatClock, time: number) => clock.downbeat(time);

  test('begin where they are heard, and `beat` is not moved for them', () => {
    const { starts, last } = play(heard);
    expect(starts).toEqual([0.5, 2.5, 4.5, 6.5, 8.5, 10.5]);
    expect(last.beat).toBeCloseTo(23.98);
  });

  test('a change of mind makes one bar longer or shorter, and begins none off the one', () => {
    const moved = (downbeat: number) => (time: number) => ({
      detected: tempo(120, time, 0, { downbeat: time < 5.4 ? 1 : downbeat }),
    });
    expect(play(moved(2)).starts).toEqual([0.5, 2.5, 4.5, 7, 9, 11]);
    expect(play(moved(0)).starts).toEqual([0.5, 2.5, 4.5, 6, 8, 10]);
  });

  test('a sequencer wins over the bars that are heard', () => {
    const both = (time: number) => ({ ...heard(time), external: tempo(120, time, 2, { knowsBar: true }) });
    expect(play(both).starts).toEqual([1, 3, 5, 7, 9, 11]);
  });

  test.each([
    ['early', 545, 5.5],
    ['late', 556, 5.56],
  ])('"this is the one", a little %s, names the nearest beat and overrules the sound', (_, frame, first) => {
    expect(play(heard, { [frame]: one }).starts.slice(3)).toEqual([first, 7.5, 9.5, 11.5]);
  });

  test('"this is the one" mends a beat heard on the off-beat, and sets a fixed tempo exactly', () => {
    expect(play(heard, { 577: one }).starts.slice(-3)).toEqual([7.75, 9.75, 11.75]);
    const fixed = new BeatClock();
    fixed.setBpm(120, 0);
    expect(play(heard, { 510: one }, fixed).starts.slice(-3)).toEqual([7.1, 9.1, 11.1]);
  });

  test('half and double time keep the one, and go on following', () => {
    const scaled = (factor: number) => play(heard, { 310: (clock, time) => clock.scaleTempo(factor, time) });
    expect(scaled(0.5)).toMatchObject({ starts: [0.5, 2.5, 6.5, 10.5], last: { bpm: 60 } });
    expect(scaled(2).starts.slice(-3)).toEqual([9.5, 10.5, 11.5]);
    expect(scaled(100).last.bpm).toBe(120);
  });

  test('a nudge moves beat and bar, until another tempo is heard', () => {
    const nudge = { 100: (clock) => clock.nudge(0.1) };
    expect(play(heard, nudge).starts.slice(-2)).toEqual([8.45, 10.45]);
    const next = (time: number) =>
      time < 4 ? heard(time) : { detected: tempo(60, time, 0, { downbeat: 0 }) };
    expect(play(next, nudge).starts.at(-1)).toBe(8);
  });
});
