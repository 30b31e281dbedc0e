import { clamp, decibels, History, sum } from './followers.ts';
import { binOf, SLOW } from './spectrum.ts';

const [LOWS_START, LOWS_END] = [30, 150].map((hertz) => binOf(hertz, SLOW.size));
/** The lows are judged by their peak over this many steps, which spans two slow beats. */
const WINDOW = Math.round(1.3 * SLOW.rate);
/** In dB under their usual peak: where the lows are away, and where they are back. */
const UNDER_USUAL = { away: 10, back: 5 };
/** How fast the usual peak follows the lows while they play, and sinks while they are away, in dB a second. */
const FOLLOW = { up: 6, down: 1, away: 0.05 };
/** In seconds: how long the lows must play before they are missed, and be missed before they can drop. */
const LEAST = { playing: 3, away: 2 };
const SECONDS = { rise: 1, fall: 0.1, drop: 1 };
const INVISIBLE = 0.001;

/** The `breakdown` and `drop` uniforms. */
export class Breakdowns {
  private readonly lows = new History(WINDOW, 1);
  private readonly peak = new Float64Array(1);
  private usual = 0;
  private playing = 0;
  private away = 0;
  private breakdown = 0;
  private drop = 0;
  private unread = false;

  step(power: Float64Array, audible: boolean): void {
    this.lows.add([sum(power, LOWS_START, LOWS_END)]);
    this.lows.largestBefore(0, this.peak);
    const level = decibels(this.peak[0] ?? 0);
    const limit = this.away > 0 ? UNDER_USUAL.back : UNDER_USUAL.away;
    this.drop *= Math.exp(-1 / (SECONDS.drop * SLOW.rate));
    if (this.playing < LEAST.playing) {
      this.playing = audible ? this.playing + 1 / SLOW.rate : 0;
      this.usual = level;
    } else if (level < this.usual - limit) {
      this.away += 1 / SLOW.rate;
      this.usual -= FOLLOW.away / SLOW.rate;
    } else {
      if (this.away > LEAST.away) [this.drop, this.unread] = [1, true];
      this.away = 0;
      this.usual += clamp(level - this.usual, -FOLLOW.down / SLOW.rate, FOLLOW.up / SLOW.rate);
    }
    const change = this.away > 0 && audible ? 1 / SECONDS.rise : -1 / SECONDS.fall;
    this.breakdown = clamp(this.breakdown + change / SLOW.rate, 0, 1);
  }

  /** Adds the uniforms to `values`. A drop since the last read shows as 1. */
  read(values: Record<string, number[]>): void {
    values.breakdown = [this.breakdown];
    values.drop = [this.unread ? 1 : this.drop < INVISIBLE ? 0 : Math.min(this.drop, 1 - INVISIBLE)];
    this.unread = false;
  }
}
