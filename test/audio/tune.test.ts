import { expect, test } from 'vitest';
import { Listener } from '../../src/audio/listener.ts';
import { bundled } from '../../src/paths.ts';
import { decode, peak, RATE } from './support/signals.ts';

const STEP = 15 / 124;
const BARS = 6;
const FRAME = RATE / 100;

test('the analysis follows our tune, drum by drum', async () => {
  const samples = await decode(bundled('shaders/tune.bytebeat'), { seconds: BARS * 16 * STEP });
  expect(peak(samples)).toBeLessThan(1);

  const listener = new Listener();
  const counts = { kick: Array(16).fill(0), snare: Array(16).fill(0), hat: Array(16).fill(0) };
  for (let at = 0; at < samples.length; at += FRAME) {
    listener.push(samples.subarray(at, at + FRAME));
    const { values } = listener.read();
    for (const [name, steps] of Object.entries(counts)) {
      if (values[name][0] === 1) steps[Math.round(at / RATE / STEP) % 16]++;
    }
  }
  const usualSteps = (name) => counts[name].flatMap((count, step) => (count > BARS / 2 ? [step] : []));
  expect(usualSteps('kick')).toEqual([0, 4, 8, 12]);
  expect(usualSteps('snare')).toEqual([4, 12]);
  expect(usualSteps('hat')).toEqual(expect.arrayContaining([2, 6, 10, 14]));

  const { bpm, beat } = listener.read().tempo;
  expect(bpm).toBeCloseTo(124, 0);
  expect(Math.abs(beat - Math.round(beat))).toBeLessThan(0.05);
});
