import { decibels } from './followers.ts';
import { powerIn, type Region } from './onsets.ts';

/** The sound that began at the latest onset. Its measures are in dB. */
export class Attack {
  /** Steps since it began. */
  age = Number.POSITIVE_INFINITY;
  /** The most power that each band has had since. */
  readonly peak: Float64Array;
  private readonly before: Float64Array;

  constructor(bandCount: number) {
    this.peak = new Float64Array(bandCount);
    this.before = new Float64Array(bandCount);
  }

  begin(before: Float64Array): void {
    this.age = -1;
    this.peak.fill(0);
    this.before.set(before);
  }

  step(bands: Float64Array): void {
    this.age++;
    for (let i = 0; i < bands.length; i++) this.peak[i] = Math.max(this.peak[i] ?? 0, bands[i] ?? 0);
  }

  /** The level of what `bands` has in a region beyond what was already sounding. */
  added(bands: Float64Array, [from, to]: Region): number {
    let power = 0;
    for (let i = from; i < to; i++) power += Math.max(0, (bands[i] ?? 0) - (this.before[i] ?? 0));
    return decibels(power);
  }

  /** By how many dB a region has been louder than it was before the onset. */
  rise(where: Region): number {
    return decibels(powerIn(this.peak, where)) - decibels(powerIn(this.before, where));
  }
}
