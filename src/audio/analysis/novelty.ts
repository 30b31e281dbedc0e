import { ANALYSIS_RATE } from '../types.ts';
import { History, Mean } from './followers.ts';
import { SLOW } from './spectrum.ts';

// The bar's network was trained on these measures: training/train_bar.py holds the same numbers.
const REGION_TOPS = [140, 400, 1000, 2500, 6000, Number.POSITIVE_INFINITY];
const PITCHED = { low: 60, high: 2500 };
/** A beat is compared with those so many before it. */
const LAGS = [1, 2, 4, 8];
const LAST_BAR = [1, 2, 3, 4];
const USUAL_BEATS = 16;

type NoveltyBands = Float64Array;

function combined(rows: NoveltyBands[], combine: (a: number, b: number) => number): NoveltyBands {
  return rows.reduce((all, row) => all.map((value, i) => combine(value, row[i] ?? 0)));
}

const total = (...rows: NoveltyBands[]): NoveltyBands => combined(rows, (a, b) => a + b);
const difference = (a: NoveltyBands, b: NoveltyBands): NoveltyBands => combined([a, b], (x, y) => x - y);
const excess = (a: NoveltyBands, b: NoveltyBands): NoveltyBands =>
  difference(a, b).map((value) => Math.max(0, value));
const dot = (a: NoveltyBands, b: NoveltyBands): number =>
  a.reduce((sum, value, i) => sum + value * (b[i] ?? 0), 0);
const unlike = (a: NoveltyBands, b: NoveltyBands): number =>
  1 - dot(a, b) / (Math.sqrt(dot(a, a) * dot(b, b)) + 1e-6);

/** Measures how each beat differs from those before it: sounds come and go, and chords change, on the one. */
export class Novelty {
  private readonly hertz: number[];
  private readonly histories: Record<'whole' | 'head' | 'notes', History>;
  private readonly usual: { mean: Mean; variance: Mean }[] = [];
  private beats = 0;

  /** `edges` are those of the bands, in bins of a SLOW spectrum. */
  constructor(edges: number[]) {
    this.hertz = edges
      .slice(1)
      .map((end, i) => (((edges[i] ?? 0) + end - 1) / 2) * (ANALYSIS_RATE / SLOW.size));
    const history = (): History => new History(Math.max(...LAGS) + 1, this.hertz.length);
    this.histories = { whole: history(), head: history(), notes: history() };
  }

  /** Takes each band's loudness over a beat and over its start. Gives deviations from what is usual. */
  add(whole: NoveltyBands, head: NoveltyBands): Float64Array {
    const notes = this.notesOf(whole);
    this.histories.whole.add(whole);
    this.histories.head.add(head);
    this.histories.notes.add(notes);
    const before = (kind: keyof typeof this.histories, lag: number): NoveltyBands =>
      this.histories[kind].row(Math.min(lag, this.beats));
    const lastBar = (kind: keyof typeof this.histories): NoveltyBands[] =>
      LAST_BAR.map((lag) => before(kind, lag));
    const byBand = [
      ...LAGS.flatMap((lag) => [excess(whole, before('whole', lag)), excess(before('whole', lag), whole)]),
      excess(whole, combined(lastBar('whole'), Math.max)),
      difference(
        head,
        total(...lastBar('head')).map((value) => value / LAST_BAR.length),
      ),
      difference(head, whole),
    ];
    const measures = [
      ...byBand.flatMap((bands) => this.byRegion(bands)),
      ...LAGS.map((lag) => unlike(notes, before('notes', lag))),
      unlike(total(notes, before('notes', 1)), total(before('notes', 2), before('notes', 3))),
      unlike(notes, total(...lastBar('notes'))),
    ];
    this.beats++;
    return Float64Array.from(measures, (value, i) => this.deviation(value, i));
  }

  /** What stands above its neighbours. */
  private notesOf(bands: NoveltyBands): NoveltyBands {
    return bands.map((value, i) => {
      const hertz = this.hertz[i] ?? 0;
      const around = ((bands[i - 1] ?? 0) + (bands[i + 1] ?? 0)) / 2;
      return hertz > PITCHED.low && hertz < PITCHED.high ? Math.max(0, value - around) : 0;
    });
  }

  private byRegion(bands: NoveltyBands): number[] {
    const sums = REGION_TOPS.map(() => 0);
    this.hertz.forEach((hertz, i) => {
      const region = REGION_TOPS.findIndex((top) => hertz <= top);
      sums[region] = (sums[region] ?? 0) + (bands[i] ?? 0);
    });
    return sums;
  }

  private deviation(value: number, index: number): number {
    this.usual[index] ??= { mean: new Mean(USUAL_BEATS, 1), variance: new Mean(USUAL_BEATS, 1) };
    const { mean, variance } = this.usual[index];
    const deviation = value - mean.add(value);
    return deviation / Math.sqrt(variance.add(deviation ** 2) + 1e-3);
  }
}
