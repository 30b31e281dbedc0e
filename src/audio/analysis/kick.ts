import { clamp, decibels, History, Mean, Peak, powerOf } from './followers.ts';
import { MEMORY_SECONDS, powerIn, region } from './onsets.ts';
import { FAST } from './spectrum.ts';

const LOW = region(30, 160);
const ABOVE_LOW = region(160, 640);
const THUD = region(30, 240);
const NOISE = region(320, 5000);
const REGIONS = [LOW, ABOVE_LOW, THUD, NOISE];

/** Ages in steps of the sound that a kick must top. A low note needs longer to show than other onsets. */
const BEFORE_KICK = { newest: 10, oldest: 22 };
/**
 * How far under the loudest lows a kick may be, in dB. A soft stroke counts where the lows are mostly
 * empty. Where their mean is high there is a bass line, and only the strongest notes are kicks.
 */
const SOFT_KICK = { overMean: 5, leastUnder: 2.5, mostUnder: 11 };
/** In dB. A snare or a tom has lows too, but more just above them. */
const KICK = { minRise: 4, underLoudest: 17, underRest: 2 };
/** In dB. A synthesised kick takes 30 ms to sweep down into the lows, but its start is loud and pure. */
const SWEEP = { underLoudestLow: 3.5, underLoudest: 8, minRise: 6, overNoise: 10, lowUnderThud: 12 };

/** A kick is a jump in the lows to near their recent peak. It needs no onset, which a dense mix may hide. */
export class KickDetector {
  private readonly history = new History(BEFORE_KICK.oldest + 1, REGIONS.length);
  private readonly before = new Float64Array(REGIONS.length);
  private readonly loudestLow = new Peak(MEMORY_SECONDS, FAST.rate);
  private readonly meanLow = new Mean(MEMORY_SECONDS, FAST.rate);
  private run = 0;

  step(bands: Float64Array, loudest: number): boolean {
    const powers = REGIONS.map((where) => powerIn(bands, where));
    this.history.add(powers);
    this.history.largestBefore(BEFORE_KICK.newest, this.before);
    const [low = 0, aboveLow = 0, thud = 0, noise = 0] = powers;
    const [lowBefore = 0, aboveLowBefore = 0, thudBefore = 0, noiseBefore = 0] = this.before;
    const loudestLow = this.loudestLow.add(low);
    const isKick =
      decibels(low) > this.softestKick(low) &&
      low > lowBefore * powerOf(KICK.minRise) &&
      low > loudest * powerOf(-KICK.underLoudest) &&
      low - lowBefore > (aboveLow - aboveLowBefore) * powerOf(-KICK.underRest);
    const isSweep =
      thud > Math.max(loudestLow * powerOf(-SWEEP.underLoudestLow), loudest * powerOf(-SWEEP.underLoudest)) &&
      thud > thudBefore * powerOf(SWEEP.minRise) &&
      thud - thudBefore > (noise - noiseBefore) * powerOf(SWEEP.overNoise) &&
      low > thud * powerOf(-SWEEP.lowUnderThud);
    this.run = isKick || isSweep ? this.run + 1 : 0;
    // Any sharp attack splashes into the lows for one step.
    return this.run === 2;
  }

  private softestKick(low: number): number {
    const loudest = decibels(this.loudestLow.value);
    const overMean = decibels(this.meanLow.add(low)) + SOFT_KICK.overMean;
    return clamp(overMean, loudest - SOFT_KICK.mostUnder, loudest - SOFT_KICK.leastUnder);
  }
}
