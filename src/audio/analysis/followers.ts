/** Far below any real signal. It keeps ratios finite in digital silence. */
export const TINY = 1e-14;

export function decibels(power: number): number {
  return 10 * Math.log10(power + TINY);
}

export function powerOf(level: number): number {
  return 10 ** (level / 10);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The sum of `values` from index `from` up to, but not including, `to`. */
export function sum(values: Float64Array, from = 0, to = values.length): number {
  let total = 0;
  for (let i = from; i < to; i++) total += values[i] ?? 0;
  return total;
}

/** Rises at once and falls to 1/e in `seconds`, when given `rate` values a second. */
export class Peak {
  value = 0;
  private readonly decay: number;

  constructor(seconds: number, rate: number) {
    this.decay = Math.exp(-1 / (seconds * rate));
  }

  add(value: number): number {
    this.value = Math.max(value, this.value > TINY ? this.value * this.decay : 0);
    return this.value;
  }
}

/** The mean of about the last `seconds`. It is right from the first value, with no climb from zero. */
export class Mean {
  value = 0;
  private weight = 0;
  private readonly decay: number;

  constructor(seconds: number, rate: number) {
    this.decay = Math.exp(-1 / (seconds * rate));
  }

  add(value: number): number {
    this.weight = this.weight * this.decay + 1;
    this.value += (value - this.value) / this.weight;
    return this.value;
  }
}

/** The latest rows of a table, such as the band powers of recent steps. */
export class History {
  private readonly rows: Float64Array[];

  constructor(length: number, width: number) {
    this.rows = Array.from({ length }, () => new Float64Array(width));
  }

  add(row: ArrayLike<number>): void {
    const reused = this.rows.pop() as Float64Array;
    reused.set(row);
    this.rows.unshift(reused);
  }

  /** The row added `age` steps before the latest. */
  row(age: number): Float64Array {
    return this.rows[age] as Float64Array;
  }

  /** Fills `into` with each column's largest value among the rows from `age` to `oldest` steps old. */
  largestBefore(age: number, into: Float64Array, oldest = this.rows.length - 1): void {
    into.set(this.row(age));
    for (let older = age + 1; older <= oldest; older++) {
      const row = this.row(older);
      for (let i = 0; i < into.length; i++) {
        const value = row[i] ?? 0;
        if (value > (into[i] ?? 0)) into[i] = value;
      }
    }
  }
}
