import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createState, midi, SEEDED } from './support.ts';

const [TICK, START, CONTINUE, STOP] = [0xf8, 0xfa, 0xfb, 0xfc];

/** A sequencer whose ticks each arrive up to `jitter` seconds late, and in order. */
function sequencer(jitter = 0) {
  const { state } = createState();
  const delays = fc.sample(fc.noBias(fc.nat(1000)), { ...SEEDED, numRuns: 4000 });
  let time = 10;
  let arrival = 0;
  const send = (...bytes: number[]) => state.apply(midi(...bytes), Math.max(time, arrival));
  /** Returns the tempo as read at the true end of each tick. */
  const play = (bpm: number, beats: number) =>
    Array.from({ length: beats * 24 }, () => {
      arrival = Math.max(arrival, time + (jitter * (delays.pop() ?? 0)) / 1000);
      send(TICK);
      time += 60 / bpm / 24;
      return state.tempo(time);
    });
  const wait = (seconds: number) => {
    time += seconds;
    return state.tempo(time);
  };
  const stall = (seconds: number) => {
    arrival = time + seconds;
  };
  return { state, send, play, wait, stall, now: () => time };
}

type Readings = ReturnType<ReturnType<typeof sequencer>['play']>;

/** The worst errors, in BPM and in milliseconds, of readings that began at `beat`. */
function worst(readings: Readings, bpm: number, beat: number) {
  const largest = (errors: number[]) => Math.max(...errors.map(Math.abs));
  return {
    bpm: largest(readings.map((tempo) => (tempo?.bpm ?? 0) - bpm)),
    ms: largest(
      readings.map((tempo, tick) => (((tempo?.beat ?? 0) - beat - (tick + 1) / 24) * 60_000) / bpm),
    ),
  };
}

describe('MIDI clock', () => {
  test.each([60, 120, 174])('ticks up to 8 ms late give a steady %i BPM', (bpm) => {
    const { send, play } = sequencer(0.008);
    send(START);
    play(bpm, 8);
    const errors = worst(play(bpm, 64), bpm, 8);
    expect(errors.bpm).toBeLessThan(0.1);
    expect(errors.ms).toBeLessThan(1.5);
  });

  test.each([0.1, 0.3, 0.8])('ticks held up for %f s and then delivered at once move nothing', (seconds) => {
    const { send, play, stall } = sequencer(0.002);
    send(START);
    play(120, 8);
    stall(seconds);
    const errors = worst(play(120, 8), 120, 8);
    expect(errors.bpm).toBeLessThan(0.1);
    expect(errors.ms).toBeLessThan(1.5);
  });

  test.each([80, 117, 123, 160])('a change from 120 to %i BPM is followed within a bar', (bpm) => {
    const { send, play } = sequencer(0.002);
    send(START);
    play(120, 16);
    play(bpm, 4);
    const errors = worst(play(bpm, 16), bpm, 20);
    expect(errors.bpm).toBeLessThan(0.2);
    expect(errors.ms).toBeLessThan(2);
  });

  test('stop holds the beat, continue goes on, and start and song position move it', () => {
    const { send, play, wait } = sequencer();
    const at = (beat: number, running: boolean) => ({
      bpm: expect.closeTo(120),
      beat: expect.closeTo(beat),
      running,
      knowsBar: true,
    });
    expect(play(120, 3).at(-1)).toEqual({ ...at(3, true), knowsBar: false });
    send(START);
    expect(play(120, 2).at(-1)).toEqual(at(2, true));
    send(STOP);
    expect(play(120, 1).at(-1)).toEqual(at(2, false));
    expect(wait(5.3)).toEqual(at(2, false));
    send(CONTINUE);
    expect(play(120, 0.25).at(-1)).toEqual(at(2.25, true));
    send(STOP);
    send(0xf2, 0, 1);
    send(CONTINUE);
    expect(play(120, 1).at(-1)).toEqual(at(33, true));
  });

  test('a clock that falls silent lets go, and has lost the bar when it returns', () => {
    const { send, play, wait } = sequencer();
    send(START);
    play(120, 2);
    expect(wait(2)).toBeUndefined();
    expect(play(100, 2).at(-1)).toMatchObject({ bpm: expect.closeTo(100), knowsBar: false });
  });
});

describe('Tidal', () => {
  test('a cycle is four beats, which run on between events until Tidal has gone quiet', () => {
    const { state } = createState();
    state.apply({ type: 'tidal', orbit: 0, params: { cps: 0.5, cycle: 10.25 } }, 3);
    expect(state.tempo(4)).toEqual({ bpm: 120, beat: 43, running: true, knowsBar: true });
    expect(state.tempo(12)).toBeUndefined();
  });

  test('it leads only while MIDI clock is stopped', () => {
    const { state, send, play, now } = sequencer();
    play(100, 2);
    state.apply({ type: 'tidal', orbit: 0, params: { cps: 0.5, cycle: 0 } }, now());
    expect(state.tempo(now())?.bpm).toBeCloseTo(100);
    send(STOP);
    expect(state.tempo(now())?.bpm).toBe(120);
  });
});
