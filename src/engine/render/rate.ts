import type { Rate } from '../../protocol/output.ts';

export const MAX_FPS = 1000;

/** The usual short names of the NTSC rates, each a whole rate slowed by 1000/1001. */
const NTSC_RATES = new Map([
  [23.976, 24],
  [23.98, 24],
  [29.97, 30],
  [47.952, 48],
  [59.94, 60],
  [119.88, 120],
]);

const RATIO = /^(\d{1,9})\s*[/:]\s*(\d{1,9})$/;
const DECIMAL = /^(\d{0,4})(?:\.(\d{1,5}))?$/;

/** Reads `60`, `12.5`, `29.97` or `30000/1001`. Undefined unless it is above 0 and at most MAX_FPS. */
export function parseRate(text: string): Rate | undefined {
  const [frames = 0, seconds = 0] = terms(text.trim());
  if (frames === 0 || frames > MAX_FPS * seconds) return undefined;
  const common = greatestCommonDivisor(frames, seconds);
  return { frames: frames / common, seconds: seconds / common };
}

function terms(text: string): number[] {
  const ratio = RATIO.exec(text);
  if (ratio) return ratio.slice(1).map(Number);
  const decimal = DECIMAL.exec(text);
  if (!decimal) return [];
  const whole = NTSC_RATES.get(Number(text));
  const [, units = '', fraction = ''] = decimal;
  return whole ? [whole * 1000, 1001] : [Number(units + fraction), 10 ** fraction.length];
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** How long that many frames last. It is one division, so no error builds up over hours. */
export function secondsOf(frames: number, rate: Rate): number {
  return (frames * rate.seconds) / rate.frames;
}

/** The fewest frames that last at least that long. */
export function framesIn(seconds: number, rate: Rate): number {
  // 0.1 s at 30 fps works out a hair above 3.
  const slack = 1e-6;
  return Math.ceil((seconds * rate.frames) / rate.seconds - slack);
}
