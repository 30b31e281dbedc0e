import { decibels, History, Peak, powerOf } from './followers.ts';
import { powerIn, type Region, region } from './onsets.ts';
import { FAST } from './spectrum.ts';

// Every test here compares one level with another, in dB, so none depends on the input's gain.

const LOW = region(30, 160);
const BODY = region(160, 450);
const ABOVE_LOW = region(160, 640);
const CRACK = region(320, 2600);
const MIDDLE = region(450, 3600);
const WIRES = region(900, 5000);
const AIR = region(6400, 16000);
const SHIMMER = region(10000, 16000);

/** How long the loudest hit of a kind is remembered, in seconds. */
const MEMORY = 4;

/** The sound that began at the latest onset. */
export class Attack {
  /** Steps since it began. */
  age = Number.POSITIVE_INFINITY;
  /** The most power that each band has had since. */
  readonly peak: Float64Array;
  readonly #before: Float64Array;

  constructor(bandCount: number) {
    this.peak = new Float64Array(bandCount);
    this.#before = new Float64Array(bandCount);
  }

  begin(before: Float64Array): void {
    this.age = -1;
    this.peak.fill(0);
    this.#before.set(before);
  }

  step(bands: Float64Array): void {
    this.age++;
    for (let i = 0; i < bands.length; i++) this.peak[i] = Math.max(this.peak[i] ?? 0, bands[i] ?? 0);
  }

  /** The level of what `bands` has in a region beyond what was already sounding. */
  added(bands: Float64Array, [from, to]: Region): number {
    let power = 0;
    for (let i = from; i < to; i++) power += Math.max(0, (bands[i] ?? 0) - (this.#before[i] ?? 0));
    return decibels(power);
  }

  /** By how many dB a region of `bands` is louder than it was before the onset. */
  rise(bands: Float64Array, where: Region): number {
    return decibels(powerIn(bands, where)) - decibels(powerIn(this.#before, where));
  }
}

/** Ages in steps of the sound that a kick must top. A low note needs longer to show than other onsets. */
const BEFORE_KICK = { newest: 7, oldest: 16 };
const KICK = { minRise: 4, underLoudestLow: 8, underLoudest: 20, underRest: 4 };

/** A kick is a jump in the lows to near their recent peak. It needs no onset, which a dense mix may hide. */
export class KickDetector {
  readonly #history = new History(BEFORE_KICK.oldest + 1, 2);
  readonly #before = new Float64Array(2);
  readonly #loudestLow = new Peak(MEMORY, FAST.rate);
  #run = 0;

  step(bands: Float64Array, loudest: number): boolean {
    const low = powerIn(bands, LOW);
    const rest = powerIn(bands, ABOVE_LOW);
    this.#history.add([low, rest]);
    this.#history.largestBefore(BEFORE_KICK.newest, this.#before);
    const lowBefore = this.#before[0] ?? 0;
    const restBefore = this.#before[1] ?? 0;
    const fits =
      decibels(low) > decibels(this.#loudestLow.add(low)) - KICK.underLoudestLow &&
      decibels(low) > decibels(lowBefore) + KICK.minRise &&
      decibels(low) > decibels(loudest) - KICK.underLoudest &&
      low - lowBefore > (rest - restBefore) * powerOf(-KICK.underRest);
    this.#run = fits ? this.#run + 1 : 0;
    // Any sharp attack splashes into the lows for one step.
    return this.#run === 2;
  }
}

/** The ages of an attack, in steps, at which it may be called a snare. Earlier, all drums sound alike. */
const SNARE_AGES = { first: 4, last: 8 };
const SNARE = {
  minRise: 2,
  underLoudest: 26,
  underLoudestSnare: 18,
  /** A kick has some noise of its own, so a snare that comes with one must be a full stroke. */
  underLoudestSnareWithKick: 5,
  underLow: 14,
  underAir: 5,
  overBody: 5,
  kickUnderBody: 3,
  kickUnderLoudest: 15,
};

/** A snare has noise in the middle of the spectrum, with a drum's body under it. */
export class SnareDetector {
  readonly #loudestNoise = new Peak(MEMORY, FAST.rate);

  step(attack: Attack, loudest: number): boolean {
    if (attack.age > SNARE_AGES.last) {
      this.#loudestNoise.add(0);
      return false;
    }
    const added = (where: Region): number => attack.added(attack.peak, where);
    const [low, body, crack] = [added(LOW), added(BODY), added(CRACK)];
    const noise = (crack + added(WIRES)) / 2;
    const loudestNoise = decibels(this.#loudestNoise.add(powerOf(noise)));
    const withKick = low > body - SNARE.kickUnderBody && low > decibels(loudest) - SNARE.kickUnderLoudest;
    return (
      attack.age >= SNARE_AGES.first &&
      attack.rise(attack.peak, CRACK) > SNARE.minRise &&
      noise > decibels(loudest) - SNARE.underLoudest &&
      noise > loudestNoise - (withKick ? SNARE.underLoudestSnareWithKick : SNARE.underLoudestSnare) &&
      noise > low - SNARE.underLow &&
      noise < body + SNARE.overBody &&
      crack > added(AIR) - SNARE.underAir
    );
  }
}

/** A cymbal that is struck with a drum may stand out only when the drum's attack has passed. */
const HAT_AGES = { first: 5, last: 14 };
const HAT = {
  underLoudest: 45,
  underLow: 32,
  airUnderMiddle: 3,
  shimmerUnderMiddle: 10,
  coveredUnderMiddle: 18,
  coveredUnderUsual: 5,
};

/**
 * A hat or cymbal is plain when the highs lead the attack. Under a louder drum it is believed only if
 * plain hats are being played, and the highs are as loud as theirs.
 */
export class HatDetector {
  /** The level of the highs in recent plain hats. */
  #usual = 0;
  /** Steps since the last two plain hats. */
  #sinceLast = Number.POSITIVE_INFINITY;
  #sinceLastButOne = Number.POSITIVE_INFINITY;

  step(attack: Attack, bands: Float64Array, loudest: number): boolean {
    this.#sinceLast++;
    this.#sinceLastButOne++;
    if (attack.age < HAT_AGES.first || attack.age > HAT_AGES.last) return false;
    const air = attack.added(bands, AIR);
    const middle = attack.added(bands, MIDDLE);
    if (air < decibels(loudest) - HAT.underLoudest) return false;

    const leads =
      air > middle - HAT.airUnderMiddle || attack.added(bands, SHIMMER) > middle - HAT.shimmerUnderMiddle;
    if (leads && air > attack.added(bands, LOW) - HAT.underLow) {
      if (this.#sinceLast > attack.age) this.#remember(decibels(powerIn(attack.peak, AIR)));
      return true;
    }
    return (
      this.#sinceLastButOne < MEMORY * FAST.rate &&
      air > middle - HAT.coveredUnderMiddle &&
      decibels(powerIn(attack.peak, AIR)) > this.#usual - HAT.coveredUnderUsual
    );
  }

  #remember(level: number): void {
    this.#usual += (level - this.#usual) * (this.#sinceLast < MEMORY * FAST.rate ? 0.3 : 1);
    this.#sinceLastButOne = this.#sinceLast;
    this.#sinceLast = 0;
  }
}
