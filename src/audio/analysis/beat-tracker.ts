import type { Tempo } from '../../protocol/tempo.ts';
import type { Accents } from './accents.ts';
import type { Bands } from './bands.ts';
import { BeatFilter, bpmOf, PERIODS, wrap } from './beat-filter.ts';
import { BEAT_DELAY, type BeatOdds } from './beat-network.ts';
import { clamp, Mean } from './followers.ts';
import { Meter } from './meter.ts';
import { sigmoid } from './network.ts';
import { PERIODICITY_SECONDS, Periodicity } from './periodicity.ts';
import { SLOW } from './spectrum.ts';

/**
 * How the three accents are mixed, with the flux as 1. A machine's kick counts for more, so that loud
 * off-beat hats don't take the beat. The exponent evens out kick and backbeat.
 */
const MIX = { newNotes: 0.4, thump: 5, steadyThump: 30, exponent: 0.75 };
/** From an accent in standard deviations to the log of the odds of a beat. */
const EVIDENCE = { slope: 1.5, offset: -0.5, maxDeviations: 6 };
/** The accents come this many steps before the network's word on the same sound, and wait for it. */
const ACCENT_LEAD = 2;
/** The weights of the accent, and of the network's odds of a beat and of each phase. */
const WEIGHTS = { accent: 1, beat: 0.4, phase: 0.05 };
/** Few steps hold a beat, so the network's log odds are about this low when it knows nothing. */
const CHANCE_ODDS = -2.5;
/** One silent beat must not rule a tempo out. */
const LEAST_ODDS = -9;
/** The network's share in how clearly the music repeats. The flux has the rest. */
const NETWORK_CLARITY = 0.2;
/** The tempo is judged once in this many steps. */
const JUDGE_EVERY = 8;

/** People tap near this tempo. The spread is in octaves. */
const PREFERRED = { bpm: 120, spread: 0.9 };
/** A beat repeats after each of these numbers of periods. */
const MULTIPLES = [1, 2, 3, 4];
/** The weight of a period's merit for each second that it lasts, and the parts of that merit. */
const MERIT = { perSecond: 2, floor: 0.1, kick: 4, meter: 2 };
/**
 * Only a kick as steady as a machine's counts for much. Past the correlation `full` it counts no more,
 * or a backbeat, which repeats exactly only every second kick, would halve the tempo.
 */
const STEADY = { full: 0.9, exponent: 4 };

/** To be followed, a pulse must repeat this well after one second's listening; less after more. */
const MIN_CLARITY = 0.3;
const MIN_LISTENING_SECONDS = 1.5;
/** A break begins and ends when the accents have these shares of the strength that they have had. */
const BREAK = { begins: 0.1, ends: 0.5 };
/** In a break the networks go on guessing, and drift. They earn their trust again over this many seconds. */
const RECOVERY_SECONDS = 4;

/** Finds a pulse in a series of SLOW spectra, has the meter place its beats and bars, and predicts them. */
export class BeatTracker {
  private readonly heard = new Periodicity();
  private readonly waiting: number[] = Array(ACCENT_LEAD).fill(0);
  private readonly meter: Meter;
  private readonly flux = new Periodicity();
  private readonly thump = new Periodicity();
  private readonly filter = new BeatFilter();
  private readonly meanAccent = new Mean(2, SLOW.rate);
  private readonly variance = new Mean(4, SLOW.rate);
  private readonly recentVariance = new Mean(0.5, SLOW.rate);
  private steps = 0;
  /** How exactly the lows repeat, from 0 to 1. Near 1, they come from a machine. */
  private steadiness = 0;
  /** Seconds of sound that the periodicities still remember. */
  private listened = 0;
  /** The share of its weight that the networks have. */
  private trust = 1;
  private inBreak = false;
  /** In steps; undefined until a beat has been found. */
  private period: number | undefined;
  /** The filter's count of beats, in the network's delayed time. */
  private count = 0;
  /** The count that the meter has put right, and a beat of it on which a bar begins. */
  private beat = 0;
  private downbeat = 0;

  constructor(edges: number[]) {
    this.meter = new Meter(edges);
  }

  /** `audible` is false for silence and room noise, through which the beat runs on unchanged. */
  step({ flux, newNotes, thump }: Accents, odds: BeatOdds, bands: Bands, audible: boolean): void {
    this.inBreak = this.recentVariance.value < BREAK[this.inBreak ? 'ends' : 'begins'] * this.variance.value;
    const recovered = Math.min(1, this.trust + 1 / (RECOVERY_SECONDS * SLOW.rate));
    this.trust = this.period && this.inBreak ? 0 : recovered;
    this.heard.add(sigmoid(odds.beat));
    this.flux.add(flux);
    this.thump.add(thump);
    const thumpWeight = MIX.thump + MIX.steadyThump * this.steadiness;
    this.waiting.push(this.evidence((flux + MIX.newNotes * newNotes + thumpWeight * thump) ** MIX.exponent));
    const accent = this.waiting.shift() ?? 0;
    this.filter.step(
      WEIGHTS.accent * accent + this.trust * WEIGHTS.beat * (Math.max(LEAST_ODDS, odds.beat) - CHANCE_ODDS),
    );
    this.listened += ((audible ? 1 : 0) - this.listened / PERIODICITY_SECONDS) / SLOW.rate;
    if (this.period) this.count += 1 / this.period;
    if (++this.steps % JUDGE_EVERY === 0) this.judge(odds, audible);
    this.meter.hear(bands, audible);
    if (!this.period) return;
    const sinceDownbeat = this.meter.follow(this.count + BEAT_DELAY / this.period, this.period, this.trust);
    this.beat += wrap(sinceDownbeat - this.beat, 1);
    this.downbeat = Math.round(this.beat - sinceDownbeat);
  }

  /** The tempo, with the beat as it will be some seconds after the last step. */
  tempoAfter(seconds: number): Tempo | undefined {
    if (!this.period) return undefined;
    const beat = this.beat + (seconds * SLOW.rate) / this.period;
    return { bpm: bpmOf(this.period), beat, running: true, knowsBar: false, downbeat: this.downbeat };
  }

  private evidence(accent: number): number {
    const deviation = accent - this.meanAccent.add(accent);
    this.recentVariance.add(deviation ** 2);
    const spread = Math.sqrt(this.variance.add(deviation ** 2) + 1e-6);
    const deviations = clamp(deviation / spread, -EVIDENCE.maxDeviations, EVIDENCE.maxDeviations);
    return EVIDENCE.slope * deviations + EVIDENCE.offset;
  }

  private judge(odds: BeatOdds, audible: boolean): void {
    const clarities = PERIODS.map((period) => this.clarity(period));
    const clearest = Math.max(...clarities);
    this.steadiness = Math.max(...PERIODS.map((period) => this.kickAt(period)));
    this.filter.weigh(
      PERIODS.map((period, i) => {
        const merit = this.merit(period, (clarities[i] ?? 0) / (clearest + 0.001));
        return Math.exp((merit * MERIT.perSecond * JUDGE_EVERY) / SLOW.rate);
      }),
      odds.phases.map((logit) => Math.exp(this.trust * WEIGHTS.phase * logit)),
    );
    const isClear =
      this.listened > MIN_LISTENING_SECONDS && clearest * Math.sqrt(this.listened) > MIN_CLARITY;
    if (isClear && audible && !this.inBreak) this.adoptEstimate();
  }

  /** How well the music repeats at a period and its multiples, from 0 to 1. */
  private clarity(period: number): number {
    const repeats = (lag: number): number =>
      (1 - NETWORK_CLARITY) * this.flux.at(lag) + NETWORK_CLARITY * this.heard.at(lag);
    const total = MULTIPLES.reduce((all, multiple) => all + repeats(multiple * period), 0);
    return Math.max(0, total / MULTIPLES.length);
  }

  /** The log of the odds that a period is the beat's, whatever the phase. */
  private merit(period: number, relativeClarity: number): number {
    const octaves = Math.log2(bpmOf(period) / PREFERRED.bpm);
    const repeats = this.kickAt(period);
    // A kick that repeats at this period and at no part of it settles the choice of double or half time.
    const kick = Math.max(0, repeats - Math.max(this.kickAt(period / 2), this.kickAt(period / 3)));
    const heard = Math.log(relativeClarity + MERIT.floor) + MERIT.kick * kick;
    // The meter is slow to give up a tempo, so it can't speak against one that a machine's kick has.
    const favour = Math.max(this.meter.favour(period), Math.min(0, MERIT.kick * repeats - 1));
    return heard + MERIT.meter * favour - (octaves / PREFERRED.spread) ** 2 / 2;
  }

  /** How exactly the lows repeat after a delay, from 0 to 1. */
  private kickAt(lag: number): number {
    return clamp(this.thump.at(lag) / STEADY.full, 0, 1) ** STEADY.exponent;
  }

  private adoptEstimate(): void {
    const current = this.period ? { period: this.period, untilBeat: -this.count * this.period } : undefined;
    const { period, untilBeat } = this.filter.estimate(current);
    // The filter's periods are coarse. The delay at which four beats repeat is far more exact.
    const bar = this.flux.peakNear(4 * period, 4 * period * 0.015);
    this.period = bar === undefined ? period : bar / 4;
    this.count = -untilBeat / this.period;
  }
}
