import { LEVEL_NAMES } from '../audio/analysis/names.ts';
import type { HeardFrame } from '../engine/audio-timeline.ts';

/** With this many columns, pairs are merged, so a long sound takes no more memory than a short one. */
const MAX_COLUMNS = 3200;

/** The most that each uniform reached in a stretch of time. */
export interface Column {
  bands: number[];
  /** In the order of LEVEL_NAMES. */
  levels: number[];
  breakdown: number;
  bpm: number | undefined;
}

export interface Statistic {
  name: string;
  mean: number;
  peak: number;
}

function merged(earlier: Column, later: Column = earlier): Column {
  const larger = (a: number[], b: number[]): number[] => a.map((value, i) => Math.max(value, b[i] ?? 0));
  return {
    bands: larger(earlier.bands, later.bands),
    levels: larger(earlier.levels, later.levels),
    breakdown: Math.max(earlier.breakdown, later.breakdown),
    bpm: later.bpm,
  };
}

/** The smooth uniforms over a whole sound, thinned to about the width of a picture. */
export class Overview {
  /** Of equal length in time, oldest first. */
  columns: Column[] = [];
  readonly statistics: Statistic[] = ['volume', ...LEVEL_NAMES].map((name) => ({ name, mean: 0, peak: 0 }));
  private moments = 0;
  private momentsPerColumn = 1;

  add({ values, bpm }: HeardFrame): void {
    if (this.moments === MAX_COLUMNS * this.momentsPerColumn) this.halve();
    const index = Math.floor(this.moments++ / this.momentsPerColumn);
    const levels = LEVEL_NAMES.map((name) => values[name]?.[0] ?? 0);
    const column = { bands: values.bands ?? [], levels, breakdown: values.breakdown?.[0] ?? 0, bpm };
    this.columns[index] = merged(this.columns[index] ?? column, column);

    for (const statistic of this.statistics) {
      const value = values[statistic.name]?.[0] ?? 0;
      statistic.mean += (value - statistic.mean) / this.moments;
      statistic.peak = Math.max(statistic.peak, value);
    }
  }

  private halve(): void {
    this.columns = this.columns.flatMap((column, i, all) => (i % 2 ? [] : [merged(column, all[i + 1])]));
    this.momentsPerColumn *= 2;
  }
}
