import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import type { ControlEvent } from '../../src/control/events.ts';
import { MAX_BUNDLE_DEPTH, MAX_SCHEDULED } from '../../src/control/limits.ts';
import { decodeOsc } from '../../src/control/osc/decode.ts';
import { readPacket } from '../../src/control/osc/packet.ts';
import { Schedule } from '../../src/control/osc/schedule.ts';
import { oscBundle, oscMessage } from './osc-packets.ts';
import { complaints, params, SEEDED, set } from './support.ts';

function decode(packet: Buffer) {
  const { warnings, complain } = complaints();
  const events = readPacket(packet, complain).flatMap((message) => decodeOsc(message, complain) ?? []);
  return { events, warnings };
}

const command = (command: object) => ({ type: 'command', command });

describe('messages', () => {
  test.each([
    ['a list', oscMessage('/m', [0.25, 3]), [params(0.25, 3)]],
    ['a name', oscMessage('/tint', [1, 0, 0]), [set('tint', 1, 0, 0)]],
    ['a path', oscMessage('/1/fader1', [0.5]), [{ ...set('osc_1_fader1', 0.5), address: '/1/fader1' }]],
    [
      'a path with signs',
      oscMessage('/my page/x-y', [1]),
      [{ ...set('osc_my_page_x_y', 1), address: '/my page/x-y' }],
    ],
    ['an element', oscMessage('/levels[2]', [1]), [set('levels[2]', 1)]],
    ['booleans and integers', oscMessage('/v', [0.5, 3], 'TfiF'), [set('v', 1, 0.5, 3, 0)]],
    ['an array', oscMessage('/v', [1, 2, 3], '[ff]i'), [set('v', 1, 2, 3)]],
    ['a colour', oscMessage('/v', [0xff0033ff | 0], 'r'), [set('v', 1, 0, 0.2, 1)]],
    ['a number as text', oscMessage('/v', ['0.5']), [set('v', 0.5)]],
    [
      'text among the numbers of a path',
      oscMessage('/a/b', ['bd', 2]),
      [{ ...set('osc_a_b', 0, 2), address: '/a/b' }],
    ],
    ['an impulse', oscMessage('/flash', [], 'I'), [set('flash')]],
    ['a command', oscMessage('/glisten/scene', [2]), [command({ name: 'scene', scene: 2 })]],
    ['a symbol', oscMessage('/glisten/scene', ['été'], 'S'), [command({ name: 'scene', scene: 'été' })]],
    [
      'a command as arguments',
      oscMessage('/glisten', ['next', 'bar']),
      [command({ name: 'next', cue: 'bar' })],
    ],
    ['a button pressed', oscMessage('/glisten/scene/3', [1]), [command({ name: 'scene', scene: 3 })]],
    ['a button let go', oscMessage('/glisten/scene/3', [0]), []],
    ["Tidal's handshake", oscMessage('/dirt/handshake'), []],
    [
      "Tidal's event",
      oscMessage('/dirt/play', ['_id_', '1', 'cps', 0.5, 'cycle', 2.25, 'orbit', 1, 's', 'bd'], 'sssfsfsiss'),
      [{ type: 'tidal', orbit: 1, params: { cps: 0.5, cycle: 2.25 } }],
    ],
  ])('%s', (_, packet, events) => {
    expect(decode(packet)).toEqual({ events, warnings: [] });
  });

  test.each([
    ['NaN', oscMessage('/v', [Number.NaN]), 'NaN'],
    ['infinity', oscMessage('/a/b', [1, Number.POSITIVE_INFINITY]), 'Infinity'],
    ['text', oscMessage('/v', ['loud']), 'loud'],
    ['nil', oscMessage('/v', [], 'N'), 'nil'],
    ['a character', oscMessage('/v', [120], 'c'), 'type "c"'],
    ['a missing number', oscMessage('/v', [1], 'ff'), 'cut short'],
    ['a cut bundle', oscBundle('now', oscMessage('/v', [1])).subarray(0, -4), 'cut short'],
    ['FUDI', Buffer.from('m0 0.5;\n'), '--net'],
    ['a far orbit', oscMessage('/dirt/play', ['orbit', 99]), 'orbit 99'],
  ])('%s is ignored with a warning', (_, packet, reason) => {
    expect(decode(packet)).toEqual({ events: [], warnings: [expect.stringContaining(reason)] });
  });

  test('any bytes give events that JSON keeps whole, so no number is NaN or infinite', () => {
    const whole = oscBundle(
      'now',
      oscMessage('/m', [1, 2]),
      oscBundle('now', oscMessage('/dirt/play', ['cps', 1, 'orbit', 2])),
      oscMessage('/glisten/time', [1]),
      oscMessage('/a/b', ['x', 1, 2], 'S[fr]'),
    );
    const damaged = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255))).map((changes) => {
      const packet = Buffer.from(whole);
      for (const [index, byte] of changes) packet[index] = byte;
      return packet;
    });
    const cut = fc.nat(whole.length).map((length) => whole.subarray(0, length));
    const property = fc.property(fc.oneof(fc.uint8Array(), damaged, cut), (bytes) => {
      const { events } = decode(Buffer.from(bytes));
      expect(JSON.parse(JSON.stringify(events))).toEqual(events);
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });
});

describe('bundles', () => {
  const [a, b, c] = [oscMessage('/a', [1]), oscMessage('/b', [2]), oscMessage('/c', [3])];

  test('a message after a nested bundle keeps the outer time, to the millisecond', () => {
    const packet = oscBundle(1_700_000_000_250, a, oscBundle(1_700_000_001_500, b), c);
    const times = readPacket(packet, complaints().complain).map(({ due }) => Math.round(due));
    expect(times).toEqual([1_700_000_000_250, 1_700_000_001_500, 1_700_000_000_250]);
  });

  test("a message that can't be read costs only itself", () => {
    const { events } = decode(oscBundle('now', a, oscMessage('/b', [120], 'c'), c));
    expect(events).toEqual([set('a', 1), set('c', 3)]);
  });

  test('nesting has a limit', () => {
    const nest = (depth: number): Buffer => (depth === 0 ? a : oscBundle('now', nest(depth - 1)));
    expect(decode(nest(MAX_BUNDLE_DEPTH)).events).toEqual([set('a', 1)]);
    expect(decode(nest(3000))).toEqual({ events: [], warnings: [expect.stringContaining('nested')] });
  });
});

describe('timetags', () => {
  beforeEach(() => vi.useFakeTimers({ now: 0 }));
  afterEach(() => vi.useRealTimers());

  function createSchedule() {
    const deliveries: [number, ControlEvent[]][] = [];
    const { warnings, complain } = complaints();
    const sink = (events: ControlEvent[]) => events.length > 0 && deliveries.push([Date.now(), events]);
    return { schedule: new Schedule(sink, complain), deliveries, warnings };
  }

  test('events come at their times, and those of one time together and in order', () => {
    const { schedule, deliveries } = createSchedule();
    schedule.add(set('late', 1), 2500);
    schedule.add(set('a', 1), 100);
    schedule.add(set('b', 1), 100);
    vi.runAllTimers();
    expect(deliveries).toEqual([
      [100, [set('a', 1), set('b', 1)]],
      [2500, [set('late', 1)]],
    ]);
  });

  test('a sender whose clock is far ahead fills the queue only to its limit, and shuts nobody out', () => {
    const { schedule, deliveries, warnings } = createSchedule();
    for (let index = 0; index < 2 * MAX_SCHEDULED; index++) schedule.add(set('far', index), 60_000);
    schedule.add(set('near', 1), 50);
    vi.runAllTimers();
    expect(deliveries.map(([time, events]) => [time, events.length])).toEqual([
      [50, 1],
      [60_000, MAX_SCHEDULED - 1],
    ]);
    expect(warnings).toEqual([expect.stringContaining('60 s ahead'), expect.stringContaining('dropped')]);
  });

  test('nothing comes after closing', () => {
    const { schedule, deliveries } = createSchedule();
    schedule.add(set('a', 1), 100);
    schedule.close();
    vi.runAllTimers();
    expect(deliveries).toEqual([]);
  });
});
