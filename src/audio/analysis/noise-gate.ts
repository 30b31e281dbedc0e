import { clamp, decibels, Mean, Peak, sum } from './followers.ts';
import { binOf, FAST, SLOW } from './spectrum.ts';

/** In dBFS. Sound above `sure` always counts, and between `doubtful` and `sure` it counts in part. */
const LEVEL = { silent: -80, doubtful: -44, sure: -38 };
/** Quiet sound counts if it had two onsets within this time. One alone is the noise itself starting. */
const ONSET_SECONDS = 4;
/** It also counts if one tone above the range of mains hum has this share of its power. */
const TONE = { share: 0.15, firstBin: binOf(200, SLOW.size) };
const CLOSING_SECONDS = 0.3;

/**
 * Tells music from the noise of a room, which automatic gain would otherwise turn up. Level alone
 * cannot, as quiet music may be no louder, so quiet sound must also have onsets or a tone.
 */
export class NoiseGate {
  private readonly loudest = new Peak(CLOSING_SECONDS, FAST.rate);
  private readonly open = new Peak(CLOSING_SECONDS, FAST.rate);
  private readonly tonePower = new Mean(0.25, SLOW.rate);
  private readonly totalPower = new Mean(0.25, SLOW.rate);
  private sinceOnset = Number.POSITIVE_INFINITY;
  private sinceOnsetBefore = Number.POSITIVE_INFINITY;
  private toneBin = TONE.firstBin;

  /** From 0 for noise to 1 for music. */
  get openness(): number {
    return this.open.value;
  }

  get isOpen(): boolean {
    return this.openness > 0.5;
  }

  stepFast(power: number, onset: boolean): void {
    this.sinceOnsetBefore = onset ? this.sinceOnset : this.sinceOnsetBefore + 1;
    this.sinceOnset = onset ? 0 : this.sinceOnset + 1;
    const level = decibels(this.loudest.add(power));
    const musical =
      this.sinceOnsetBefore < ONSET_SECONDS * FAST.rate ||
      this.tonePower.value > TONE.share * this.totalPower.value;
    const byLevel = clamp((level - LEVEL.doubtful) / (LEVEL.sure - LEVEL.doubtful), 0, 1);
    this.open.add(musical && level > LEVEL.silent ? 1 : byLevel);
  }

  stepSlow(power: Float64Array): void {
    // The strongest bin is measured a step after it was chosen: a tone lasts, and a chance peak does not.
    this.tonePower.add(sum(power, this.toneBin - 1, this.toneBin + 2));
    this.totalPower.add(sum(power));
    let strongest = TONE.firstBin;
    for (let bin = strongest; bin < power.length; bin++) {
      if ((power[bin] ?? 0) > (power[strongest] ?? 0)) strongest = bin;
    }
    this.toneBin = strongest;
  }
}
