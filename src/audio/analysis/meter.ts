import { BEATS_PER_BAR } from '../../protocol/tempo.ts';
import type { Bands } from './bands.ts';
import { bpmOf } from './beat-filter.ts';
import { sum } from './followers.ts';
import { Network } from './network.ts';
import { Novelty } from './novelty.ts';
import { SLOW } from './spectrum.ts';
import { TICKS, Ticks } from './ticks.ts';
import weights from './weights/meter.json';

// The network was trained with these: training/train_meter.py holds the same numbers.
const BAR = BEATS_PER_BAR * TICKS;
/** A sound shows in the spectra this many steps after it began. */
const LATE = 2;
/** From a band's level to its power ** 0.3, which is near its loudness as heard. */
const LOUDNESS = 2.4;
/** The true tempo over that of the pulse, for each of the network's last outputs. */
const RATIOS = [1, 2, 1 / 2, 3 / 2, 2 / 3, 4 / 3, 3 / 4];
/** A tick's votes are divided by `shared` and fade, so that their sum is a log of odds. */
const VOTES = { shared: 32, kept: 0.996 };

/** In logs of odds: the start that the present choice has, and how far behind any place may fall. */
const ODDS = { chosen: 0.5, least: -8 };
/** The network learnt from sequenced music, and is too sure of bands. So the pulse's own beat has a start, which grows with the votes. */
const PULSE = { odds: 5, ticks: 240 };
/** The chances of the ratios are a mean over about this many ticks. */
const RATIO_TICKS = 16;
/** Periods count as the same within this share. */
const SAME_PERIOD = 0.05;
/** At a new tempo the last seconds are heard again, so many steps at a time that no frame waits for it. */
const AGAIN = { seconds: 8, steps: 48 };

function indexOfMost(values: number[]): number {
  return values.indexOf(Math.max(...values));
}

/** Hears a pulse of one tempo in ticks. Each tick votes for its place in the bar. */
class Reading {
  /** The chance of each of RATIOS. */
  ratios = new Float64Array(RATIOS.length);
  private readonly network = new Network(weights);
  private readonly novelty: Novelty;
  private readonly ticks: Ticks;
  /** For each place in the bar at which the first tick may have been. */
  private votes = new Float64Array(BAR);
  private first: number | undefined;
  private heard = 0;

  constructor(edges: number[], beats: number) {
    this.novelty = new Novelty(edges);
    this.ticks = new Ticks(2 * (edges.length - 1), beats);
  }

  /** The beats from a downbeat to the last row. */
  get beats(): number {
    return (this.ticks.count + (this.first ?? this.ticks.lead)) / TICKS;
  }

  step(row: Float64Array, beats: number, period: number, trust: number): void {
    const tick = this.ticks.step(row, beats, period);
    if (!tick) return;
    const measures = this.novelty.add(tick.subarray(0, tick.length / 2), tick.subarray(tick.length / 2));
    const outputs = this.network.step(Float64Array.from([...measures, 2 * Math.log2(bpmOf(period) / 120)]));
    const votes = this.votes.map(
      (vote, first) =>
        VOTES.kept * vote + (trust * (outputs[(first + this.heard) % BAR] ?? 0)) / VOTES.shared,
    );
    const most = Math.max(...votes);
    this.votes = votes.map((vote) => Math.max(ODDS.least, vote - most));
    this.heard++;
    this.choose();
    const odds = outputs.slice(BAR, BAR + RATIOS.length).map(Math.exp);
    const scale = trust / sum(odds);
    this.ratios = this.ratios.map((mean, i) => mean + (scale * (odds[i] ?? 0) - mean) / RATIO_TICKS);
  }

  /** The beat comes first, since it can be sure while the bar is not. */
  private choose(): void {
    const votesAt = (tick: number): number[] => [...this.votes.filter((_, first) => first % TICKS === tick)];
    const chosen = this.first ?? Number.NaN;
    const pulseOdds = PULSE.odds * Math.min(1, this.heard / PULSE.ticks);
    const tick = indexOfMost(
      Array.from({ length: TICKS }, (_, tick) => {
        const start =
          (tick === this.ticks.lead ? pulseOdds : 0) + (tick === chosen % TICKS ? ODDS.chosen : 0);
        return start + Math.log(votesAt(tick).reduce((total, vote) => total + Math.exp(vote), 0));
      }),
    );
    const beats = votesAt(tick).map(
      (vote, beat) => vote + (tick + TICKS * beat === chosen ? ODDS.chosen : 0),
    );
    this.first = tick + TICKS * indexOfMost(beats);
  }
}

/** Given a pulse, finds where its beats and bars begin, and whether a related tempo would be truer. */
export class Meter {
  private readonly edges: number[];
  /** For each recent step, the bands' loudness and then their rises. */
  private readonly rows: Float64Array[] = [];
  private unread = 0;
  private reading: Reading | undefined;
  private period = 0;

  constructor(edges: number[]) {
    this.edges = edges;
  }

  hear({ levels, rises }: Bands, audible: boolean): void {
    if (!audible && !this.reading) return;
    const row = new Float64Array(2 * levels.length);
    row.set(levels.map((level) => Math.exp(LOUDNESS * level)));
    row.set(rises, levels.length);
    if (this.rows.push(row) > AGAIN.seconds * SLOW.rate) this.rows.shift();
    this.unread++;
  }

  /** Takes the pulse's count of beats now, and its period in steps. Gives the beats since some downbeat. */
  follow(beats: number, period: number, trust: number): number {
    const beatsAt = (age: number): number => beats - (age + LATE) / period;
    if (!this.reading || Math.abs(period / this.period - 1) > SAME_PERIOD) {
      this.unread = this.rows.length;
      this.reading = new Reading(this.edges, beatsAt(this.unread - 1));
    }
    this.period = period;
    for (const row of this.rows.slice(-this.unread).slice(0, AGAIN.steps)) {
      this.reading.step(row, beatsAt(--this.unread), period, trust);
    }
    return this.reading.beats + (this.unread + LATE) / period;
  }

  /** How much likelier a period is than the pulse's, from -1 to 1. It is 0 for an unrelated one. */
  favour(period: number): number {
    const index = RATIOS.findIndex((ratio) => Math.abs((period * ratio) / this.period - 1) < SAME_PERIOD);
    const ratios = this.reading?.ratios;
    return ratios && index > 0 ? (ratios[index] ?? 0) - (ratios[0] ?? 0) : 0;
  }
}
