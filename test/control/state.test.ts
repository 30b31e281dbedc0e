import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { ControlEvent } from '../../src/control/events.ts';
import { MAX_NAMES } from '../../src/control/limits.ts';
import { createState, midi, params, SEEDED, set, uniform } from './support.ts';

/** A state, and a function that plays one frame's events into it. */
function playing(...first: ControlEvent[]) {
  const { state, warnings } = createState(4);
  let clock = 0;
  const frame = (...events: ControlEvent[]) => {
    for (const event of events) state.apply(event, clock);
    clock += 1 / 60;
    state.advance(clock);
    return state;
  };
  return { state: frame(...first), frame, warnings };
}

const cc = (controller: number, value: number) => midi(0xb0, controller, value);

describe('typed uniforms', () => {
  test.each([
    ['float', [2.6, -0.4, 0, 5e9]],
    ['int', [3, 0, 0, 2 ** 31 - 1]],
    ['uint', [3, 0, 0, 2 ** 32 - 1]],
    ['bool', [1, 1, 0, 1]],
  ] as const)('values are made to fit a %s', (scalar, expected) => {
    const { state } = playing(set('v', 2.6, -0.4, 0, 5e9, 7));
    expect(state.resolve(uniform('v', { scalar, components: 4 }))).toEqual(expected);
  });

  test('a short message leaves the rest as they were', () => {
    const tint = uniform('tint', { components: 3, initial: [7, 8, 9] });
    const { state, frame } = playing();
    expect(state.resolve(tint)).toBeUndefined();
    expect(state.resolve(tint, { initial: [4, 5, 6] })).toEqual([4, 5, 6]);
    expect(frame(set('tint', 1, 2)).resolve(tint)).toEqual([1, 2, 9]);
    expect(frame(set('tint', 0), set('tint')).resolve(tint)).toEqual([0, 2, 9]);
  });

  test('an element is as wide as the shader says, and the later write wins', () => {
    const points = uniform('points', { components: 2, length: 3 });
    const { state, frame } = playing(set('points[1]', 1, 2, 3), set('points[9]', 1));
    expect(state.resolve(points)).toEqual([0, 0, 1, 2, 3, 0]);
    expect(state.resolve(uniform('points', { length: 3 }))).toEqual([0, 1, 2]);
    expect(frame(set('points', 7, 8, 9)).resolve(points)).toEqual([7, 8, 9, 2, 3, 0]);
  });

  test('a list stops at --params, and a gap in it changes nothing', () => {
    const { state } = playing(params(1, 2, 3, 4, 5), params(null, 9), set('m7', 7));
    expect(Object.fromEntries(state.entries())).toEqual({ m0: [1], m1: [9], m2: [3], m3: [4], m7: [7] });
  });

  test('a built-in is refused, with one warning', () => {
    const { state, warnings } = playing(set('time', 1), set('time[0]', 2));
    expect(state.entries()).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('time')]);
  });

  test('a flood of names stays within the limit, and costs no uniform its value', () => {
    const { state, frame, warnings } = playing(set('speed', 2));
    state.resolve(uniform('speed'));
    const flood = Array.from({ length: 3 * MAX_NAMES }, (_, index) => [
      `n${index}`,
      `a[${index % 1000}]`,
    ]).flat();
    frame(...flood.map((name) => set(name, 1)), set('fresh', 3));
    expect(state.entries().length).toBeLessThanOrEqual(MAX_NAMES + 1);
    expect([state.resolve(uniform('speed')), state.resolve(uniform('fresh'))]).toEqual([[2], [3]]);
    expect(warnings).toHaveLength(1);
  });

  test("a flood of one used array's elements does not shut out new names", () => {
    const { state, frame } = playing(set('a', 1));
    state.resolve(uniform('a', { length: 4 }));
    frame(...Array.from({ length: 2 * MAX_NAMES }, (_, index) => set(`a[${index}]`, 2)), set('fresh', 3));
    expect(state.resolve(uniform('a', { length: 4 }))).toEqual([2, 2, 2, 2]);
    expect(state.resolve(uniform('fresh'))).toEqual([3]);
  });

  test('an event is on for one frame, even if it was let go within it', () => {
    const { frame } = playing();
    const flash = (...events: ControlEvent[]) =>
      frame(...events).resolve(uniform('flash'), { widget: 'event', cc: 9 });
    const frames = [
      flash(set('flash', 1), set('flash', 0)),
      flash(),
      flash(set('flash')),
      flash(set('flash', 0)),
    ];
    expect([...frames, flash(cc(9, 127)), flash(cc(9, 0))].flat()).toEqual([1, 0, 1, 0, 1, 0]);
  });
});

describe('MIDI', () => {
  test('a knob covers the range, and the later of knob and message wins', () => {
    const { frame } = playing();
    const speed = (...events: ControlEvent[]) =>
      frame(...events).resolve(uniform('speed'), { cc: 21, range: { min: -2, max: 4 } });
    expect(speed(cc(20, 127))).toBeUndefined();
    expect(speed(cc(21, 127))).toEqual([4]);
    expect(speed(set('speed', 9))).toEqual([9]);
    expect(speed(set('speed', 8), midi(0xb5, 21, 0))).toEqual([-2]);
  });

  test('knobs drive switches, choices and vectors', () => {
    const { state } = playing(cc(1, 63), cc(2, 64), cc(3, 127));
    const choices = [10, 20, 30].map((value) => ({ value, label: '' }));
    expect(state.resolve(uniform('on', { scalar: 'bool', components: 3 }), { cc: 1 })).toEqual([0, 1, 1]);
    expect(state.resolve(uniform('mode', { length: 3 }), { cc: 1, choices })).toEqual([20, 20, 30]);
    expect(state.signal('cc')?.slice(0, 4)).toEqual([0, 63 / 127, 64 / 127, 1]);
  });

  test('a note sounds while any channel holds it, and for at least one frame', () => {
    const { frame } = playing();
    const middleC = (...events: ControlEvent[]) => frame(...events).signal('notes')?.[60];
    expect(middleC()).toBeUndefined();
    expect(middleC(midi(0x90, 60, 127), midi(0x91, 60, 127))).toBe(1);
    expect(middleC(midi(0x80, 60, 64))).toBe(1);
    expect(middleC(midi(0xb1, 123, 0))).toBe(0);
    expect(middleC(midi(0x99, 60, 127), midi(0x99, 60, 0))).toBe(1);
    expect(middleC()).toBe(0);
  });

  test('any bytes leave every value in range', () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x90, 0xb0, 0xf2, 0xf8, 0xfa, 0xfb, 0xfc));
    const message = fc.oneof(fc.array(byte, { maxLength: 4 }), fc.constant([0xf8]));
    const stream = fc.array(fc.tuple(message, fc.nat(50)), { size: 'medium' });
    const property = fc.property(stream, (messages) => {
      const { state } = createState();
      let clock = 0;
      for (const [bytes, gapMs] of messages) {
        clock += gapMs / 1000;
        state.apply(midi(...bytes), clock);
      }
      state.advance(clock);
      const values = ['cc', 'notes'].flatMap((name) => state.signal(name) ?? []);
      expect(values.filter((value) => !(value >= 0 && value <= 1))).toEqual([]);
      const { bpm = 1, beat = 0 } = state.tempo(clock) ?? {};
      expect(bpm > 0 && bpm < 1000 && Number.isFinite(beat)).toBe(true);
    });
    fc.assert(property, SEEDED);
  });
});

describe('smoothing', () => {
  /** The value at 1.5 s, after a step from 2 to 3 at 1.01 s. */
  function follow(fps: number, smooth: number, end = 1.5) {
    const { state } = createState();
    let value: number[] | undefined;
    for (let frame = 0; frame <= end * fps; frame++) {
      if (frame === Math.ceil(1.01 * fps)) state.apply(set('x', 3), 1.01);
      state.advance(frame / fps);
      state.resolve(uniform('x', { initial: [2] }), { smooth: 9 });
      value = state.resolve(uniform('x', { initial: [2] }), { smooth });
    }
    return value?.[0];
  }

  test.each([2, 30, 144])('covers all but a hundredth of a step in its time, at %i fps', (fps) => {
    expect(follow(fps, 0.49)).toBeCloseTo(2.99, 9);
    expect(follow(fps, 0.98)).toBeCloseTo(2.9, 9);
  });

  test('does not glide to a value that was set before the first frame', () => {
    expect(playing(set('x', 1)).state.resolve(uniform('x'), { smooth: 10 })).toEqual([1]);
  });

  test('comes to rest exactly', () => {
    expect(follow(60, 0.1, 3)).toBe(3);
  });

  test('goes on from where it is when an edit changes its time', () => {
    const { frame } = playing();
    frame(set('x', 1));
    for (let index = 0; index < 120; index++) frame().resolve(uniform('x'), { smooth: 0.1 });
    expect(frame().resolve(uniform('x'), { smooth: 10 })).toEqual([1]);
  });
});

describe('textures', () => {
  test("VEDA's MIDI and OSC", () => {
    const { state } = playing(midi(0x91, 60, 100), set('osc_a_b', 1, -2.5), set('a', 3));
    expect(state.texture('veda:midi')?.data[60 * 256 + 0x91]).toBe(100);
    expect(state.texture('veda:note')?.data[60]).toBe(200);
    expect(state.texture('osc:osc_a_b')).toMatchObject({ width: 2, data: Float32Array.of(1, -2.5) });
    expect(state.texture('osc:osc_a')?.data).toEqual(Float32Array.of(3));
    expect(state.texture('osc:osc_z')).toBeUndefined();
  });

  test("Shadertoy's keyboard: held, just pressed, toggled", () => {
    const { state, frame } = playing();
    const rows = (...downs: boolean[]) => {
      frame(...downs.map((down): ControlEvent => ({ type: 'key', code: 65, down })));
      return [0, 1, 2].map((row) => state.texture('shadertoy:keyboard')?.data[row * 256 + 65]);
    };
    expect(rows(true)).toEqual([255, 255, 255]);
    expect(rows(true)).toEqual([255, 0, 255]);
    expect(state.texture('veda:key')?.data[65]).toBe(255);
    expect(rows(false)).toEqual([0, 0, 255]);
    expect(rows(true, false)).toEqual([255, 255, 0]);
    expect(rows()).toEqual([0, 0, 0]);
  });
});

test("Tidal's orbits have a trigger each, and keep their parameters", () => {
  const { state } = playing(
    { type: 'tidal', orbit: 1, params: { n: 3, pan: 0.25 } },
    { type: 'tidal', orbit: 1, params: { note: 7, gain: 0.5 } },
  );
  expect(state.signal('tidal')?.slice(0, 8)).toEqual([0, 0, 0, 0, 1, 7, 0.5, 2]);
  expect(state.signal('tidal_pan')?.slice(0, 3)).toEqual([0, 0.25, 0]);
  expect(state.signal('tidal_speed')).toBeUndefined();
});

test.each([
  [set('tint', 1, 0.123456, 0), 'tint 1 0.1235 0'],
  [params(1, null), 'm 1 -'],
  [cc(21, 64), 'cc21 64'],
  [midi(0x90, 60, 0), 'note 60 off'],
])('the last control is described, and clock ticks are not controls', (event, text) => {
  expect(playing(event, midi(0xf8)).state.last).toBe(text);
});
