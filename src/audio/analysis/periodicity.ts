import { Mean, TINY } from './followers.ts';
import { SLOW } from './spectrum.ts';

/** In steps: a little over four of the slowest beats. */
const MAX_LAG = 368;
/** How long the past counts, in seconds. */
export const PERIODICITY_SECONDS = 4;
const DECAY = Math.exp(-1 / (PERIODICITY_SECONDS * SLOW.rate));
/** Keeps a lag that reaches back into silence from being judged on next to no evidence. */
const MIN_OVERLAP = 0.05;

/** How well a signal repeats after each delay: a running autocorrelation. */
export class Periodicity {
  private readonly mean = new Mean(1, SLOW.rate);
  /** Both newest first. */
  private readonly values = new Float64Array(MAX_LAG);
  private readonly energies = new Float64Array(MAX_LAG);
  private readonly products = new Float64Array(MAX_LAG);

  add(value: number): void {
    const [values, products] = [this.values, this.products];
    const centred = value - this.mean.add(value);
    values.copyWithin(1, 0)[0] = centred;
    for (let lag = 0; lag < MAX_LAG; lag++) {
      products[lag] = (products[lag] ?? 0) * DECAY + centred * (values[lag] ?? 0);
    }
    this.energies.copyWithin(1, 0)[0] = products[0] ?? 0;
  }

  /** The correlation, from -1 to 1, after a delay in steps. */
  at(lag: number): number {
    const whole = Math.floor(lag);
    const part = lag - whole;
    const product = (1 - part) * (this.products[whole] ?? 0) + part * (this.products[whole + 1] ?? 0);
    const energy = this.energies[0] ?? 0;
    const energyThen = (this.energies[whole] ?? 0) + MIN_OVERLAP * energy;
    return product / (Math.sqrt(energy * energyThen) + TINY);
  }

  /** The delay, to a fraction of a step, of the peak within `reach` of `lag`, if there is one. */
  peakNear(lag: number, reach: number): number | undefined {
    const product = (at: number): number => this.products[at] ?? 0;
    let best = Math.round(lag);
    for (let at = Math.floor(lag - reach); at <= Math.ceil(lag + reach); at++) {
      if (product(at) > product(best)) best = at;
    }
    const [left, middle, right] = [product(best - 1), product(best), product(best + 1)];
    if (middle <= Math.max(left, right, 0)) return undefined;
    return best + (right - left) / (2 * (2 * middle - left - right));
  }
}
