import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeOrca } from '../../src/control/orca.ts';
import { complaints, createState, SEEDED } from './support.ts';

test.each([
  ['0', 0, 48, 1],
  ['04c', 0, 60, 1],
  ['04cf', 0, 60, 15 / 35],
  ['Z4A0', 35, 69, 0],
  ['a5Gz and more', 10, 79, 1],
  ['14J\n', 1, 72, 1],
  ['047', 0, 67, 1],
  ['0zz', 0, 127, 1],
])('%j plays channel %i at pitch %i', (command, channel, pitch, velocity) => {
  const { warnings, complain } = complaints();
  expect(decodeOrca(command, complain)).toEqual({ type: 'orca', channel, pitch, velocity });
  expect(warnings).toEqual([]);
});

test("Gull's edits and empty datagrams pass in silence, and junk warns once", () => {
  const { warnings, complain } = complaints();
  for (const command of ['ED00*', '', '0*', '#']) expect(decodeOrca(command, complain)).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining('"0*"')]);
});

test('any datagram plays a real channel and note, or nothing', () => {
  const property = fc.property(
    fc.oneof(fc.string({ maxLength: 5 }), fc.string({ unit: 'binary' })),
    (text) => {
      const event = decodeOrca(text, complaints().complain);
      if (!event) return;
      const { state } = createState();
      state.apply(event, 0);
      expect(state.signal('orca')?.filter((value) => value >= 0 && value <= 127)).toHaveLength(36 * 4);
    },
  );
  fc.assert(property, SEEDED);
});

test('a trigger is 1 in the next frame however late that is, then falls to rest', () => {
  const { state } = createState();
  const channel2 = (clock: number) => {
    state.advance(clock);
    return state.signal('orca')?.slice(8, 12);
  };
  expect(channel2(0)).toBeUndefined();
  state.apply({ type: 'orca', channel: 2, pitch: 60, velocity: 0.5 }, 0.1);
  expect(channel2(1)).toEqual([1, 60, 0.5, 1]);
  expect(channel2(1.15)?.[0]).toBeCloseTo(1 / Math.E);
  expect(channel2(3)).toEqual([0, 60, 0.5, 1]);
  state.apply({ type: 'orca', channel: 2, pitch: 62, velocity: 1 }, 3);
  expect(channel2(3.1)).toEqual([1, 62, 1, 2]);
});
