import { decibels, History, Mean, Peak, powerOf, sum, TINY } from './followers.ts';
import { binOf, FAST } from './spectrum.ts';

/** In Hz, about half an octave apart. */
const EDGES = [
  30, 110, 160, 240, 320, 450, 640, 900, 1300, 1800, 2600, 3600, 5000, 6400, 8000, 10000, 12500, 16000,
] as const;
const BINS = EDGES.map((hertz) => binOf(hertz, FAST.size));
const BANDS = EDGES.length - 1;

/** A band of many bins flickers less by chance, so its rise means more. */
const TRUST = Float64Array.from({ length: BANDS }, (_, i) => ((BINS[i + 1] ?? 0) - (BINS[i] ?? 0)) ** 0.4);
const WEIGHTS = TRUST.map((trust) => trust / sum(TRUST));

/** How long the loudest sound, and the loudest hit of a kind, is remembered. */
export const MEMORY_SECONDS = 4;

/** Sound is new if it tops everything from 12 to 40 ms ago. These are ages in steps. */
const BEFORE = { newest: 4, oldest: 14 };
/** What lies this far under the recent peak is not heard. */
const MASKED = powerOf(-52);
/** Falling bands count against an onset, but less: an echo rises in some bands while the others fall. */
const FALL_WEIGHT = 0.4;
/** The mean rise that makes an onset, in dB: a fixed part, and a multiple of the recent rises. */
const THRESHOLD = { fixed: 0.38, recent: 1.2, recentCap: 2 };

type Edge = (typeof EDGES)[number];
/** The bands between two edges, as a pair of indices. */
export type Region = readonly [from: number, to: number];

export function region(low: Edge, high: Edge): Region {
  return [EDGES.indexOf(low), EDGES.indexOf(high)];
}

export function powerIn(bands: Float64Array, [from, to]: Region): number {
  return sum(bands, from, to);
}

/** Finds where sounds begin, as a rise in dB across the bands. Loudness plays no part. */
export class OnsetDetector {
  /** The power in each band now. */
  readonly bands = new Float64Array(BANDS);
  /** The most that each band had just before. */
  readonly before = new Float64Array(BANDS);
  private readonly history = new History(BEFORE.oldest + 1, BANDS);
  private readonly peak = new Peak(MEMORY_SECONDS, FAST.rate);
  private readonly recentRise = new Mean(0.3, FAST.rate);
  private rising = false;

  /** The peak power of the last few seconds. */
  get loudest(): number {
    return this.peak.value;
  }

  /** Takes the next FAST spectrum, and says whether a sound begins in it. */
  step(power: Float64Array): boolean {
    const { bands, before } = this;
    for (let i = 0; i < BANDS; i++) bands[i] = sum(power, BINS[i], BINS[i + 1]);
    this.history.add(bands);
    this.history.largestBefore(BEFORE.newest, before);

    const floor = this.peak.add(sum(bands)) * MASKED + TINY;
    let rise = 0;
    for (let i = 0; i < BANDS; i++) {
      const change = decibels(((bands[i] ?? 0) + floor) / ((before[i] ?? 0) + floor));
      rise += (WEIGHTS[i] ?? 0) * (change > 0 ? change : FALL_WEIGHT * change);
    }

    const wasRising = this.rising;
    this.rising = rise > THRESHOLD.fixed + THRESHOLD.recent * this.recentRise.value;
    this.recentRise.add(Math.min(Math.max(0, rise), THRESHOLD.recentCap));
    return this.rising && !wasRising;
  }
}
