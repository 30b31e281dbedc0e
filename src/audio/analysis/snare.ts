import type { Attack } from './attack.ts';
import { decibels, Peak, powerOf } from './followers.ts';
import { MEMORY_SECONDS, type Region, region } from './onsets.ts';
import { FAST } from './spectrum.ts';

const LOW = region(30, 160);
const BODY = region(160, 450);
const CRACK = region(320, 2600);
const WIRES = region(900, 5000);
const AIR = region(6400, 16000);

/** The ages of an attack, in steps, at which it may be called a snare. Earlier, all drums sound alike. */
const SNARE_AGES = { first: 4, last: 12 };
/** Each compares one level with another, in dB, so none depends on the input's gain. */
const SNARE = {
  minRise: 4,
  underLoudest: 26,
  underLoudestSnare: 18,
  /** A kick has some noise of its own, so a snare that comes with one must be a full stroke. */
  underLoudestSnareWithKick: 5,
  underLow: 14,
  underAir: 5,
  overBody: 9,
  bodyUnderLoudest: 22,
  kickUnderBody: 5,
  kickUnderLoudest: 21,
};

/** A snare has noise in the middle of the spectrum, with a drum's body under it. */
export class SnareDetector {
  /** Snares come less often than other drums, so they are remembered for longer. */
  private readonly loudestNoise = new Peak(2 * MEMORY_SECONDS, FAST.rate);

  step(attack: Attack, loudest: number): boolean {
    if (attack.age > SNARE_AGES.last) {
      this.loudestNoise.add(0);
      return false;
    }
    const added = (where: Region): number => attack.added(attack.peak, where);
    const [low, body, crack] = [added(LOW), added(BODY), added(CRACK)];
    const noise = (crack + added(WIRES)) / 2;
    const loudestNoise = decibels(this.loudestNoise.add(powerOf(noise)));
    const withKick = low > body - SNARE.kickUnderBody && low > decibels(loudest) - SNARE.kickUnderLoudest;
    return (
      attack.age >= SNARE_AGES.first &&
      attack.rise(CRACK) > SNARE.minRise &&
      noise > decibels(loudest) - SNARE.underLoudest &&
      noise > loudestNoise - (withKick ? SNARE.underLoudestSnareWithKick : SNARE.underLoudestSnare) &&
      noise > low - SNARE.underLow &&
      noise < body + SNARE.overBody &&
      body > decibels(loudest) - SNARE.bodyUnderLoudest &&
      crack > added(AIR) - SNARE.underAir
    );
  }
}
