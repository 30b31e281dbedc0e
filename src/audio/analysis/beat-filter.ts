import { sum } from './followers.ts';
import { SLOW } from './spectrum.ts';

/** The ratio of one period to the next, as a logarithm. */
const SPACING = 0.015;
/** The beat periods considered, in SLOW steps: 215 down to 58 BPM. */
export const PERIODS = Array.from({ length: 88 }, (_, i) => 24 * Math.exp(SPACING * i));
/** Room in one period's row for the longest wait until a beat. */
const ROW = Math.ceil(Math.max(...PERIODS)) + 1;

/** The chances that the period moves by -8 to 8 places from one beat to the next. */
const DRIFT_REACH = 8;
const DRIFT_SHAPE = Float64Array.from({ length: 2 * DRIFT_REACH + 1 }, (_, i) =>
  Math.exp(-40 * SPACING * Math.abs(i - DRIFT_REACH)),
);
const DRIFT = DRIFT_SHAPE.map((weight) => weight / sum(DRIFT_SHAPE));
/** The chance of a fresh start at any period and phase. It keeps a new song from being ruled out. */
const RESTART = 3e-7;
/** A slow tempo meets fewer accents than a fast one, so each counts for more. 43 steps is 120 BPM. */
const ACCENT_WEIGHTS = PERIODS.map((period) => Math.sqrt(period / 43));

/** The reading in use is kept until another is this many times likelier. */
const LOYALTY = 3;
/** Readings count as the same within these shares of the period and of a beat. */
const SAME = { period: 0.08, phase: 0.15 };
/** An estimate is the mean of the states within this many places of period and steps of wait. */
const NEAR = { periods: 3, steps: 4 };

/** In steps. */
export interface BeatEstimate {
  period: number;
  untilBeat: number;
}

/**
 * The probability of every pair of period and wait until the next beat, given all that has been heard:
 * the forward pass of a hidden Markov model.
 */
export class BeatFilter {
  /** A row for each period. Place n of a row has its beat n + 1 steps from now. */
  private readonly chances = new Float64Array(PERIODS.length * ROW);
  private readonly onBeat = new Float64Array(PERIODS.length);

  constructor() {
    PERIODS.forEach((period, row) => {
      this.chances.fill(1 / (PERIODS.length * period), row * ROW, row * ROW + period);
    });
  }

  /** Moves on one step. `evidence` is the log of the odds that a beat fell on it. */
  step(evidence: number): void {
    const [chances, onBeat] = [this.chances, this.onBeat];
    for (let row = 0; row < PERIODS.length; row++) {
      onBeat[row] = (chances[row * ROW] ?? 0) * Math.exp((ACCENT_WEIGHTS[row] ?? 0) * evidence);
      chances[row * ROW] = 0;
    }
    chances.copyWithin(0, 1);
    for (let row = 0; row < PERIODS.length; row++) {
      let chance = RESTART;
      const last = Math.min(PERIODS.length - 1, row + DRIFT_REACH);
      for (let from = Math.max(0, row - DRIFT_REACH); from <= last; from++) {
        chance += (onBeat[from] ?? 0) * (DRIFT[from - row + DRIFT_REACH] ?? 0);
      }
      // A period is no whole number of steps, so its next beat is shared between two.
      const period = PERIODS[row] ?? 0;
      const later = row * ROW + Math.floor(period);
      chances[later - 1] = (chances[later - 1] ?? 0) + chance * (1 - (period % 1));
      chances[later] = chance * (period % 1);
    }
  }

  /** Multiplies the chances by a weight for each period and one for each phase, and scales the total back to 1. */
  weigh(byPeriod: number[], byPhase: Float64Array): void {
    const { chances } = this;
    PERIODS.forEach((period, row) => {
      const weight = byPeriod[row] ?? 0;
      for (let place = 0; place < period; place++) {
        const phase = Math.round(byPhase.length * (2 - place / period)) % byPhase.length;
        chances[row * ROW + place] = (chances[row * ROW + place] ?? 0) * weight * (byPhase[phase] ?? 0);
      }
    });
    const scale = 1 / sum(chances);
    for (let i = 0; i < chances.length; i++) chances[i] = (chances[i] ?? 0) * scale;
  }

  /** The likeliest pulse, with a leaning towards the one in use. */
  estimate(current: BeatEstimate | undefined): BeatEstimate {
    let [best, bestRow, bestPlace] = [0, 0, 0];
    PERIODS.forEach((period, row) => {
      for (let place = 0; place < period; place++) {
        let chance = this.chances[row * ROW + place] ?? 0;
        if (chance * LOYALTY <= best) continue;
        if (current && isSame(current, period, place + 1)) chance *= LOYALTY;
        if (chance > best) [best, bestRow, bestPlace] = [chance, row, place];
      }
    });
    return this.meanAround(bestRow, bestPlace);
  }

  private meanAround(centreRow: number, centrePlace: number): BeatEstimate {
    let [total, periods, offsets] = [0, 0, 0];
    PERIODS.forEach((period, row) => {
      if (Math.abs(row - centreRow) > NEAR.periods) return;
      for (let place = 0; place < period; place++) {
        const offset = wrap(place - centrePlace, period);
        const chance = Math.abs(offset) > NEAR.steps ? 0 : (this.chances[row * ROW + place] ?? 0);
        total += chance;
        periods += chance * period;
        offsets += chance * offset;
      }
    });
    return { period: periods / total, untilBeat: centrePlace + 1 + offsets / total };
  }
}

function isSame(pulse: BeatEstimate, period: number, untilBeat: number): boolean {
  const phaseError = wrap(untilBeat / period - pulse.untilBeat / pulse.period, 1);
  return Math.abs(period / pulse.period - 1) < SAME.period && Math.abs(phaseError) < SAME.phase;
}

export function bpmOf(period: number): number {
  return (60 * SLOW.rate) / period;
}

/** `value` less the nearest multiple of `span`. */
export function wrap(value: number, span: number): number {
  return value - span * Math.round(value / span);
}
