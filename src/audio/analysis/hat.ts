import type { Attack } from './attack.ts';
import { decibels } from './followers.ts';
import { MEMORY_SECONDS, powerIn, region } from './onsets.ts';
import { FAST } from './spectrum.ts';

const LOW = region(30, 160);
const BODY = region(160, 450);
const DRUM = region(30, 450);
const MIDDLE = region(450, 3600);
const AIR = region(6400, 16000);
const SHIMMER = region(10000, 16000);

/** The ages of an attack, in steps, at which it is judged, and over which its tail is averaged. */
const HAT_AGES = { early: 5, tailStart: 8, tailEnd: 12 };

// The limits below each compare one level with another, in dB, so none depends on the input's gain.
const ALONE = { drumUnderLoudest: 13, drumOverAir: 8, underLoudest: 48, underMiddle: 15 };
const BRIGHT = { underLoudest: 32, underMiddle: 4, tailUnderMiddle: 7 };
const CRASH = { underLoudest: 48, underMiddle: 15 };
const COVERED = { underMiddle: 23 };
/** How far under their usual levels the highs may be. A snare has highs of its own, so less is let pass. */
const UNDER_USUAL = { onKick: { air: 6, shimmer: 9 }, onSnare: { air: 2.5, shimmer: 3 } };
/** How far each lone hat moves the usual levels towards its own. */
const LEARNING = 0.4;

/**
 * A hat or cymbal is plain when it is struck alone, or is brighter than the drum struck with it. Under a
 * louder drum it is believed only if lone hats are being played, and the highs are as loud as theirs.
 */
export class HatDetector {
  /** The levels of the highs in recent lone hats. */
  readonly #usual = { air: 0, shimmer: 0 };
  /** Steps since the last two lone hats. */
  #sinceLast = Number.POSITIVE_INFINITY;
  #sinceLastButOne = Number.POSITIVE_INFINITY;
  readonly #tail: Float64Array;

  constructor(bandCount: number) {
    this.#tail = new Float64Array(bandCount);
  }

  step(attack: Attack, bands: Float64Array, loudest: number): boolean {
    this.#sinceLast++;
    this.#sinceLastButOne++;
    const { early, tailStart, tailEnd } = HAT_AGES;
    if (attack.age === early) {
      const top = decibels(loudest);
      if (!isAlone(attack, bands, top)) {
        return isBright(attack, bands, top, BRIGHT.underMiddle) || this.#isCovered(attack, bands);
      }
      this.#remember(bands);
      return true;
    }
    if (attack.age < tailStart || attack.age > tailEnd) return false;
    const tail = this.#tail;
    // A running mean, which the first step starts afresh.
    const share = 1 / (attack.age - tailStart + 1);
    for (let i = 0; i < tail.length; i++) tail[i] = (1 - share) * (tail[i] ?? 0) + share * (bands[i] ?? 0);
    return (
      attack.age === tailEnd && (ringsOn(attack, tail, decibels(loudest)) || this.#isCovered(attack, tail))
    );
  }

  #isCovered(attack: Attack, bands: Float64Array): boolean {
    const air = decibels(powerIn(bands, AIR));
    const shimmer = decibels(powerIn(bands, SHIMMER));
    const under = isSnareLike(attack) ? UNDER_USUAL.onSnare : UNDER_USUAL.onKick;
    return (
      this.#sinceLastButOne < MEMORY_SECONDS * FAST.rate &&
      air > attack.added(bands, MIDDLE) - COVERED.underMiddle &&
      air > this.#usual.air - under.air &&
      shimmer > this.#usual.shimmer - under.shimmer
    );
  }

  #remember(bands: Float64Array): void {
    const share = this.#sinceLast < MEMORY_SECONDS * FAST.rate ? LEARNING : 1;
    this.#usual.air += share * (decibels(powerIn(bands, AIR)) - this.#usual.air);
    this.#usual.shimmer += share * (decibels(powerIn(bands, SHIMMER)) - this.#usual.shimmer);
    this.#sinceLastButOne = this.#sinceLast;
    this.#sinceLast = 0;
  }
}

function isSnareLike(attack: Attack): boolean {
  return attack.added(attack.peak, BODY) > attack.added(attack.peak, LOW);
}

/** No drum came with it, and its highs are either loud or what rose most. */
function isAlone(attack: Attack, bands: Float64Array, loudest: number): boolean {
  const air = attack.added(attack.peak, AIR);
  return (
    attack.added(attack.peak, DRUM) < Math.max(loudest - ALONE.drumUnderLoudest, air + ALONE.drumOverAir) &&
    air > loudest - ALONE.underLoudest &&
    attack.rise(AIR) > 0 &&
    (air > attack.added(bands, MIDDLE) - ALONE.underMiddle || attack.rise(AIR) > attack.rise(MIDDLE))
  );
}

function isBright(attack: Attack, bands: Float64Array, loudest: number, underMiddle: number): boolean {
  const least = Math.max(attack.added(bands, MIDDLE) - underMiddle, loudest - BRIGHT.underLoudest);
  return attack.added(bands, AIR) > least;
}

/** A cymbal outlasts the drum that hid its start. A crash on a kick swells slowly, as a faint shimmer. */
function ringsOn(attack: Attack, tail: Float64Array, loudest: number): boolean {
  if (isBright(attack, tail, loudest, BRIGHT.tailUnderMiddle)) return true;
  const least = Math.max(attack.added(tail, MIDDLE) - CRASH.underMiddle, loudest - CRASH.underLoudest);
  return !isSnareLike(attack) && attack.added(tail, SHIMMER) > least;
}
