import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodePacket, encodePacket, type LinkPacket, pingPayload } from '../../src/control/link/packets.ts';
import { beatAt, newest, withTempo } from '../../src/control/link/timeline.ts';

const RUNS = { seed: 1, numRuns: 1000 };
const hex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');
const bytes = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((array) => Buffer.from(array));

const id = bytes(8, 8).map((buffer) => buffer.toString('hex'));
const large = fc.integer({ min: -(2 ** 45), max: 2 ** 45 });
const timeline = fc.record({
  microsPerBeat: fc.integer({ min: 60_060, max: 3_000_000 }),
  originMicrobeats: large,
  originTime: large,
});
const announcement = fc.record({
  type: fc.constantFrom('alive' as const, 'response' as const),
  node: id,
  ttl: fc.nat(255),
  session: id,
  timeline,
  endpoint: fc.option(fc.record({ address: fc.ipV4(), port: fc.integer({ min: 1, max: 65535 }) }), {
    nil: undefined,
  }),
});
const packet: fc.Arbitrary<LinkPacket> = fc.oneof(
  announcement,
  fc.record({ type: fc.constant('bye' as const), node: id }),
  fc.record({ type: fc.constant('ping' as const), payload: bytes(0, 32) }),
  fc.record({
    type: fc.constant('pong' as const),
    session: id,
    sessionTime: large,
    echo: large.map(pingPayload),
  }),
);

const ALIVE = `5f617364705f7601 01 05 0000 0102030405060708
  746d6c6e 00000018 000000000007a120 00000000003d0900 ffffffffffffffff
  73657373 00000008 1112131415161718
  6d657034 00000006 7f000001 1f90`;

test('an announcement has the layout of the protocol', () => {
  const alive: LinkPacket = {
    type: 'alive',
    node: '0102030405060708',
    ttl: 5,
    session: '1112131415161718',
    timeline: { microsPerBeat: 500_000, originMicrobeats: 4_000_000, originTime: -1 },
    endpoint: { address: '127.0.0.1', port: 8080 },
  };
  expect(decodePacket(hex(ALIVE))).toEqual(alive);
  expect(encodePacket(alive)).toEqual(hex(ALIVE));
});

test.each([
  ['no tempo', ALIVE.replace('07a120', '000000')],
  ['a tempo below 20', ALIVE.replace('0007a120', '7007a120')],
  ['a time that a number cannot hold', ALIVE.replace('ffffffffffffffff', '7fffffffffffffff')],
  ['another group', ALIVE.replace('05 0000', '05 0001')],
  ['another version', ALIVE.replace('7601', '7602')],
  ['an entry that is cut short', ALIVE.slice(0, -2)],
  ['over 512 bytes', `${ALIVE} 61626364 00000200 ${'00'.repeat(512)}`],
  ['a long ping', `5f6c696e6b5f7601 01 ${'00'.repeat(33)}`],
])('a packet with %s is ignored', (_, text) => {
  expect(decodePacket(hex(text))).toBeUndefined();
});

test('every packet is read as it was written', () => {
  fc.assert(
    fc.property(packet, (sent) => {
      expect(decodePacket(encodePacket(sent))).toEqual(sent);
    }),
    RUNS,
  );
});

test('unknown entries are passed over', () => {
  fc.assert(
    fc.property(announcement, bytes(0, 100), (sent, value) => {
      const known = encodePacket(sent);
      const unknown = Buffer.concat([Buffer.from('stst'), Buffer.of(0, 0, 0, value.length), value]);
      expect(decodePacket(Buffer.concat([known.subarray(0, 20), unknown, known.subarray(20)]))).toEqual(sent);
    }),
    RUNS,
  );
});

test('a damaged packet is ignored, or is one that could have been sent', () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  fc.assert(
    fc.property(packet, changes, fc.nat(140), (sent, changed, length) => {
      const damaged = encodePacket(sent);
      for (const [at, value] of changed) damaged[at % damaged.length] = value;
      const read = decodePacket(damaged.subarray(0, length));
      expect(read && decodePacket(encodePacket(read))).toEqual(read);
    }),
    { ...RUNS, numRuns: 3000 },
  );
});

test('a new tempo wins over the old timeline, and keeps the beat or takes the phase given', () => {
  const asked = fc.option(fc.double({ min: -100, max: 100, noNaN: true }), { nil: undefined });
  const since = fc.integer({ min: -1e7, max: 1e9 });
  fc.assert(
    fc.property(timeline, since, fc.integer({ min: 20, max: 999 }), asked, (old, elapsed, bpm, beat) => {
      const time = old.originTime + elapsed;
      const changed = withTempo(old, time, bpm, beat);
      expect(newest(old, changed)).toBe(changed);
      expect(60e6 / changed.microsPerBeat).toBeCloseTo(bpm, 1);
      const bars = (beatAt(changed, time) - (beat ?? beatAt(old, time))) / 4;
      expect(bars).toBeCloseTo(beat === undefined ? 0 : Math.round(bars), 4);
    }),
    RUNS,
  );
});
