import { clamp, decibels, History, sum } from './followers.ts';
import { binOf, SLOW } from './spectrum.ts';

const [LOWS_START, LOWS_END] = [30, 150].map((hertz) => binOf(hertz, SLOW.size));
/** The lows, and the rest, are judged by their peak over this many steps, which spans two slow beats. */
const WINDOW = Math.round(1.3 * SLOW.rate);
/** In dB under their usual peak: where the lows are away, and where they are back. */
const UNDER_USUAL = { away: 10, back: 5 };
/** The lows must have fallen this many dB further than the rest. Otherwise the whole was turned down. */
const THINNER = 4;
/** Lows that are usually this many dB under the rest are not missed. */
const FAINT = 18;
/** How fast the usual peaks follow the sound, in dB a second. */
const FOLLOW = { up: 6, down: 1, away: 0.05, turnedDown: 3 };
/** In seconds: how long the lows must play before they are missed, and be missed before they can drop. */
const LEAST = { playing: 3, missed: 2 };
/** After a silence this long, what comes next is a new start and no drop. */
const FORGET_SECONDS = 6;
const SECONDS = { rise: 1, fall: 0.1, drop: 1 };
const INVISIBLE = 0.001;
const STEP = 1 / SLOW.rate;

/** The `breakdown` and `drop` uniforms. */
export class Breakdowns {
  private readonly powers = new History(WINDOW, 2);
  private readonly peaks = new Float64Array(2);
  /** In dB. */
  private usual = { lows: 0, rest: 0 };
  /** In seconds. */
  private playing = 0;
  private missed = 0;
  private silent = 0;
  private breakdown = 0;
  private drop = 0;
  private unread = false;

  step(power: Float64Array, audible: boolean): void {
    this.powers.add([sum(power, LOWS_START, LOWS_END), sum(power, LOWS_END)]);
    this.powers.largestBefore(0, this.peaks);
    this.drop *= Math.exp(-STEP / SECONDS.drop);
    this.silent = audible ? 0 : this.silent + STEP;
    if (this.silent > FORGET_SECONDS) [this.playing, this.missed] = [0, 0];
    const away = this.areAway(decibels(this.peaks[0] ?? 0), decibels(this.peaks[1] ?? 0), audible);
    this.breakdown = clamp(this.breakdown + STEP / (away && audible ? SECONDS.rise : -SECONDS.fall), 0, 1);
  }

  /** Adds the uniforms to `values`. A drop since the last read shows as 1. */
  read(values: Record<string, number[]>): void {
    values.breakdown = [this.breakdown];
    values.drop = [this.unread ? 1 : this.drop < INVISIBLE ? 0 : Math.min(this.drop, 1 - INVISIBLE)];
    this.unread = false;
  }

  private areAway(lows: number, rest: number, audible: boolean): boolean {
    if (this.playing < LEAST.playing) {
      this.playing = audible ? this.playing + STEP : 0;
      this.usual = { lows, rest };
      return false;
    }
    const { usual } = this;
    const fall = usual.lows - lows;
    const limit = this.missed > 0 ? UNDER_USUAL.back : UNDER_USUAL.away;
    if (fall < limit || usual.lows < usual.rest - FAINT) {
      if (this.missed > LEAST.missed && fall < limit) [this.drop, this.unread] = [1, true];
      this.missed = 0;
      this.follow(lows, rest, FOLLOW.down);
      return false;
    }
    const away = !audible || fall > usual.rest - rest + THINNER;
    if (away) {
      this.missed += STEP;
      usual.lows -= FOLLOW.away * STEP;
    } else {
      this.missed = clamp(this.missed - STEP, 0, LEAST.missed + 1);
      this.follow(lows, rest, FOLLOW.turnedDown);
    }
    return away;
  }

  private follow(lows: number, rest: number, down: number): void {
    this.usual.lows += clamp(lows - this.usual.lows, -down * STEP, FOLLOW.up * STEP);
    this.usual.rest += clamp(rest - this.usual.rest, -down * STEP, FOLLOW.up * STEP);
  }
}
