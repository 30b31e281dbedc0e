import { ANALYSIS_RATE } from '../types.ts';
import { History, Mean, sum } from './followers.ts';
import { SLOW } from './spectrum.ts';

// The meter's network was trained on these measures: training/train_meter.py holds the same numbers.
const WIDE_TOPS = [140, 400, 1000, 2500, 6000];
const NARROW_TOPS = [55, 100, 160, 250, 400, 700, 1200, 2000, 3500, 6000, 10000];
const PITCHED = { low: 60, high: 2500 };
/** In ticks: a tick is compared with those so many before it, and with the loudest of the last beat and bar. */
const LAGS = [1, 2, 4, 8, 16, 32, 64];
const LOUDEST = { newest: 2, oldest: [9, 33] };
/** The notes of so many ticks are compared with those of as many before them. */
const SPANS = [2, 4, 8, 16];
const USUAL_TICKS = 128;

/** From 0 for the same notes to 1 for none in common. */
function unlike(a: Float64Array, b: Float64Array): number {
  const dot = (x: Float64Array, y: Float64Array): number =>
    x.reduce((total, value, i) => total + value * (y[i] ?? 0), 0);
  return 1 - dot(a, b) / (Math.sqrt(dot(a, a) * dot(b, b)) + 1e-6);
}

/** The mean of each run of bands, where `edges` are the first band of each run and the end of the last. */
function means(bands: Float64Array, edges: number[]): number[] {
  return edges.slice(1).map((end, i) => sum(bands, edges[i], end) / (end - (edges[i] ?? 0)));
}

/** Measures how each tick differs from those before it: sounds come and go, and chords change, on the one. */
export class Novelty {
  private readonly wide: number[];
  private readonly narrow: number[];
  private readonly pitched: number[];
  private readonly loudness: History;
  private readonly notes: History;
  private readonly usual: { mean: Mean; variance: Mean }[] = [];

  /** `edges` are those of the bands, in bins of a SLOW spectrum. */
  constructor(edges: number[]) {
    const hertz = edges
      .slice(1)
      .map((end, i) => (((edges[i] ?? 0) + end - 1) / 2) * (ANALYSIS_RATE / SLOW.size));
    const above = (top: number): number => hertz.findIndex((each) => each > top);
    this.wide = [0, ...WIDE_TOPS.map(above), hertz.length];
    this.narrow = [0, ...NARROW_TOPS.map(above), hertz.length];
    this.pitched = [above(PITCHED.low), above(PITCHED.high)];
    this.loudness = new History(Math.max(...LAGS) + 1, hertz.length);
    this.notes = new History(Math.max(...LAGS) + 1, above(PITCHED.high) - above(PITCHED.low));
  }

  /** Takes each band's loudness and rise. Gives them in fewer bands, then each measure's deviation from what is usual. */
  add(loudness: Float64Array, rises: Float64Array): number[] {
    const notes = loudness
      .map((value, i) => Math.max(0, value - ((loudness[i - 1] ?? 0) + (loudness[i + 1] ?? 0)) / 2))
      .subarray(...this.pitched);
    // The first tick stands in for all before it.
    for (let i = this.usual.length ? 0 : Math.max(...LAGS); i >= 0; i--) {
      this.loudness.add(loudness);
      this.notes.add(notes);
    }
    const excess = (a: Float64Array, b: Float64Array): number[] =>
      means(
        a.map((value, i) => Math.max(0, value - (b[i] ?? 0))),
        this.wide,
      );
    const loudest = new Float64Array(loudness.length);
    const sound = [...means(loudness, this.narrow), ...means(rises, this.narrow)];
    const measures = [
      sound,
      ...LAGS.map((lag) => this.loudness.row(lag)).flatMap((then) => [
        excess(loudness, then),
        excess(then, loudness),
      ]),
      ...LOUDEST.oldest.map((oldest) => {
        this.loudness.largestBefore(LOUDEST.newest, loudest, oldest);
        return excess(loudness, loudest);
      }),
      LAGS.map((lag) => unlike(notes, this.notes.row(lag))),
      SPANS.map((span) => unlike(this.notesOver(0, span), this.notesOver(span, span))),
    ].flat();
    return [...sound, ...measures.map((value, i) => this.deviation(value, i))];
  }

  private notesOver(newest: number, count: number): Float64Array {
    const total = this.notes.row(newest).slice();
    for (let age = newest + 1; age < newest + count; age++) {
      const row = this.notes.row(age);
      for (let i = 0; i < total.length; i++) total[i] = (total[i] ?? 0) + (row[i] ?? 0);
    }
    return total;
  }

  private deviation(value: number, index: number): number {
    this.usual[index] ??= { mean: new Mean(USUAL_TICKS, 1), variance: new Mean(USUAL_TICKS, 1) };
    const { mean, variance } = this.usual[index];
    const deviation = value - mean.add(value);
    return deviation / Math.sqrt(variance.add(deviation ** 2) + 1e-4);
  }
}
