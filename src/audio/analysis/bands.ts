import { History, Peak, sum } from './followers.ts';
import { binOf, logSpaced } from './spectrum.ts';

// The networks were trained on these measures: training/spectra.py and clips.py hold the same numbers.
const PEAK_SECONDS = 4;
const QUIETEST = 1e-10;
const FLOOR = 1e-7;
const RISE = { steps: 2, gain: 3 };

/** A series of spectra as the networks hear it, which is the same at any gain. */
export class Bands {
  /** In bins: equal ratios from 30 Hz to 16 kHz, or single bins where those are wider. */
  readonly edges: number[];
  /** Each band against the recent peak of the whole: about 1 at that peak, and -1 at 70 dB under it. */
  readonly levels: Float64Array;
  readonly rises: Float64Array;
  private readonly history: History;
  private readonly peak: Peak;

  constructor(size: number, rate: number, count: number) {
    this.edges = [...new Set(logSpaced(30, 16000, count).map((hertz) => binOf(hertz, size)))];
    this.levels = new Float64Array(this.edges.length - 1).fill(-1);
    this.rises = new Float64Array(this.levels.length);
    this.history = new History(RISE.steps + 1, this.levels.length);
    for (let i = 0; i < RISE.steps; i++) this.history.add(this.levels);
    this.peak = new Peak(PEAK_SECONDS, rate);
  }

  step(power: Float64Array): void {
    const { edges, levels, rises } = this;
    for (let i = 0; i < levels.length; i++) levels[i] = sum(power, edges[i], edges[i + 1]);
    const peak = this.peak.add(sum(levels) + QUIETEST);
    for (let i = 0; i < levels.length; i++) levels[i] = Math.log((levels[i] ?? 0) / peak + FLOOR) / 8 + 1;
    this.history.add(levels);
    const before = this.history.row(RISE.steps);
    for (let i = 0; i < levels.length; i++) {
      rises[i] = RISE.gain * Math.max(0, (levels[i] ?? 0) - (before[i] ?? 0));
    }
  }
}
