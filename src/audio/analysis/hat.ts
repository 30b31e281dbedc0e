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
const ALONE = { drumUnderLoudest: 13, drumOverAir: 8, underLoudest: 48, underMiddle: 18 };
/** Highs this far under the tune that is playing are a note's overtones. */
const OVERTONES = { underMiddle: 25 };
const BRIGHT = { underLoudest: 32, underMiddle: 4, tailUnderMiddle: 7 };
const CRASH = { underLoudest: 48, underMiddle: 15 };
/** A beater's click is as bright as a hat, but has fallen this far by the early age. */
const CLICK = { fall: 5 };
const COVERED = { underMiddle: 23 };

/** How far under their usual levels the highs may be. A drum has highs of its own, a snare for longer. */
type Leeway = Record<'onKick' | 'onSnare', { air: number; shimmer: number }>;
const EARLY: Leeway = { onKick: { air: 3, shimmer: 4 }, onSnare: { air: 3, shimmer: 4 } };
const TAIL: Leeway = { onKick: { air: 5, shimmer: 6 }, onSnare: { air: -2, shimmer: 1 } };
/** How far each lone hat moves the usual levels towards its own. */
const LEARNING = 0.4;

/** The highs that recent lone hats had at one age. */
class UsualHighs {
  private air = 0;
  private shimmer = 0;

  learn(bands: Float64Array, share: number): void {
    this.air += share * (decibels(powerIn(bands, AIR)) - this.air);
    this.shimmer += share * (decibels(powerIn(bands, SHIMMER)) - this.shimmer);
  }

  areReached(attack: Attack, bands: Float64Array, leeway: Leeway): boolean {
    const under = isSnareLike(attack) ? leeway.onSnare : leeway.onKick;
    const air = decibels(powerIn(bands, AIR));
    return (
      air > attack.added(bands, MIDDLE) - COVERED.underMiddle &&
      air > this.air - under.air &&
      decibels(powerIn(bands, SHIMMER)) > this.shimmer - under.shimmer
    );
  }
}

/**
 * A hat or cymbal is plain when it is struck alone, or is brighter than the drum struck with it. Under a
 * louder drum it is believed only if lone hats are being played, and the highs are as loud as theirs.
 */
export class HatDetector {
  private readonly usualEarly = new UsualHighs();
  private readonly usualTail = new UsualHighs();
  private readonly tail: Float64Array;
  /** Steps since the last two lone hats. */
  private sinceLast = Number.POSITIVE_INFINITY;
  private sinceLastButOne = Number.POSITIVE_INFINITY;

  constructor(bandCount: number) {
    this.tail = new Float64Array(bandCount);
  }

  step(attack: Attack, bands: Float64Array, loudest: number): boolean {
    this.sinceLast++;
    this.sinceLastButOne++;
    const { early, tailStart, tailEnd } = HAT_AGES;
    if (attack.age === early) return this.judgeEarly(attack, bands, decibels(loudest));
    if (attack.age < tailStart || attack.age > tailEnd) return false;
    const tail = this.tail;
    // A running mean, which the first step starts afresh.
    const share = 1 / (attack.age - tailStart + 1);
    for (let i = 0; i < tail.length; i++) tail[i] = (1 - share) * (tail[i] ?? 0) + share * (bands[i] ?? 0);
    return attack.age === tailEnd && this.judgeTail(attack, decibels(loudest));
  }

  private get arePlaying(): boolean {
    return this.sinceLastButOne < MEMORY_SECONDS * FAST.rate;
  }

  private judgeEarly(attack: Attack, bands: Float64Array, loudest: number): boolean {
    if (isAlone(attack, bands, loudest)) {
      this.sinceLastButOne = this.sinceLast;
      this.sinceLast = 0;
      this.usualEarly.learn(bands, this.arePlaying ? LEARNING : 1);
      return true;
    }
    if (attack.added(bands, AIR) < attack.added(attack.peak, AIR) - CLICK.fall) return false;
    return (
      isBright(attack, bands, loudest, BRIGHT.underMiddle) ||
      (this.arePlaying && this.usualEarly.areReached(attack, bands, EARLY))
    );
  }

  private judgeTail(attack: Attack, loudest: number): boolean {
    if (this.sinceLast < attack.age) {
      this.usualTail.learn(this.tail, this.arePlaying ? LEARNING : 1);
      return false;
    }
    return (
      ringsOn(attack, this.tail, loudest) ||
      (this.arePlaying && this.usualTail.areReached(attack, this.tail, TAIL))
    );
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
    air > decibels(powerIn(bands, MIDDLE)) - OVERTONES.underMiddle &&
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
