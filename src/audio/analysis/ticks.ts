import { wrap } from './beat-filter.ts';
import { clamp } from './followers.ts';

/** A beat is heard in this many parts. */
export const TICKS = 8;
/** The share of its distance from the pulse that the count makes up in a step, and the most, against its speed. */
const PULL = { share: 0.15, most: 0.8 };
/** A pulse that moves by more ticks than this has changed its mind about the beat, while the music went on. */
const JUMP = 1.5;

/** Counts ticks steadily along a pulse, and turns rows that come at a fixed rate into one for each tick. */
export class Ticks {
  /** The count at the last row, as the pulse has it. */
  count = 0;
  /** By how many ticks, within a beat, the pulse's own count is ahead. */
  lead: number;
  private place: number;
  private passed = 0;
  /** For the tick that has passed and the one to come: the sum of the rows near it, and last that of their shares. */
  private sums: [Float64Array, Float64Array];

  constructor(width: number, beats: number) {
    const inBeat = TICKS * (beats - Math.floor(beats));
    [this.lead, this.place] = [Math.floor(inBeat), inBeat % 1];
    this.sums = [new Float64Array(width + 1), new Float64Array(width + 1)];
  }

  /** Takes a row, with the pulse's count of beats and its period in rows. Gives the mean around a tick that is over. */
  step(row: Float64Array, beats: number, period: number): Float64Array | undefined {
    let error = wrap(TICKS * beats - this.place - this.lead, TICKS);
    if (Math.abs(error) > JUMP) {
      this.lead = (this.lead + Math.round(error) + TICKS) % TICKS;
      error = wrap(error, 1);
    }
    const [mean, speed] = [this.pool(row), TICKS / period];
    this.count = this.place + error;
    this.place += speed + clamp(PULL.share * error, -PULL.most * speed, PULL.most * speed);
    return mean;
  }

  /** A row is shared between the two ticks that it lies between, as in training/train_meter.py. */
  private pool(row: Float64Array): Float64Array | undefined {
    let mean: Float64Array | undefined;
    if (this.place >= this.passed + 1) {
      const [whole, next] = this.sums;
      mean = whole.slice(0, -1).map((total) => total / (whole.at(-1) ?? 1));
      this.sums = [next, whole.fill(0)];
      this.passed++;
    }
    this.sums.forEach((sums, i) => {
      const share = 1 - Math.abs(this.place - this.passed - i);
      for (let band = 0; band < row.length; band++) sums[band] = (sums[band] ?? 0) + share * (row[band] ?? 0);
      sums[row.length] = (sums[row.length] ?? 0) + share;
    });
    return mean;
  }
}
