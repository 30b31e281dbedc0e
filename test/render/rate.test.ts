import fc from 'fast-check';
import { expect, test } from 'vitest';
import { framesIn, MAX_FPS, parseRate, secondsOf } from '../../src/engine/render/rate.ts';

const seeded = { seed: 8 };

test.each([
  ['60', 60, 1],
  ['12.5', 25, 2],
  ['.5', 1, 2],
  ['29.97', 30000, 1001],
  ['29.970', 30000, 1001],
  ['23.976', 24000, 1001],
  ['59.94', 60000, 1001],
  ['30000/1001', 30000, 1001],
  [' 50/2 ', 25, 1],
])('%j is %i frames in %i seconds', (text, frames, seconds) => {
  expect(parseRate(text)).toEqual({ frames, seconds });
});

test.each(['', '0', '-30', '30/0', '0/0', '1001', '29,97', '1e2', 'NaN', '30fps'])(
  '%j is no rate',
  (text) => {
    expect(parseRate(text)).toBeUndefined();
  },
);

test('any text is refused or gives a usable ratio', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'0123456789./: -e') }), (text) => {
      const rate = parseRate(text);
      fc.pre(rate !== undefined);
      expect([rate.frames, rate.seconds].every((term) => Number.isSafeInteger(term) && term > 0)).toBe(true);
      expect(rate.frames / rate.seconds).toBeLessThanOrEqual(MAX_FPS);
    }),
    seeded,
  );
});

test('the length of any number of frames holds just those frames', () => {
  const rates = fc.constantFrom('24', '29.97', '59.94', '12.5', '1000', '1/3').map(parseRate);
  fc.assert(
    fc.property(rates, fc.integer({ min: 1, max: 1e8 }), (rate, frames) => {
      expect(framesIn(secondsOf(frames, rate), rate)).toBe(frames);
      expect(framesIn(secondsOf(frames + 0.01, rate), rate)).toBe(frames + 1);
    }),
    seeded,
  );
});
