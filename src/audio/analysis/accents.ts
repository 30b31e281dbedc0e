import { History, Mean, Peak, sum, TINY } from './followers.ts';
import { binOf, logSpaced, SLOW } from './spectrum.ts';

/** Semitones from 30 Hz to 16 kHz, or single bins where those are wider. */
const EDGES = [...new Set(logSpaced(30, 16000, 109).map((hertz) => binOf(hertz, SLOW.size)))];
const BANDS = EDGES.length - 1;
const PITCHED_BANDS = EDGES.findIndex((bin) => bin >= binOf(2000, SLOW.size));
const [SUB_START, PUNCH_START, PUNCH_END] = [30, 100, 235].map((hertz) => binOf(hertz, SLOW.size));

/** Bands are measured as log(1 + COMPRESSION * amplitude / the recent RMS). */
const COMPRESSION = 8;
/** A rise is measured over this many steps. */
const LAG = 2;
/** A note is new if it tops what its band had over the last third of a second. These are ages in steps. */
const NOTES_BEFORE = { newest: 3, oldest: 32 };
/** A bass line has as much power under 100 Hz as a kick has, but less just above. */
const SUB_WEIGHT = 0.6;
/** Above 1, so that a kick stands well clear of a bass note a little quieter. */
const THUMP_EXPONENT = 1.6;
/** A cap on the lows against the mean power, or the first kick after silence would outweigh all others. */
const MAX_CREST = 4;
const SMOOTHING = [0.085, 0.24, 0.35, 0.24, 0.085];

/** Three signs that a beat may fall on this step. All are relative to the recent loudness. */
export interface Accents {
  /** The rise of the spectrum as a whole. */
  flux: number;
  /** The part of it that comes from notes that were not just played. */
  newNotes: number;
  /** The rise in the power of the lows. */
  thump: number;
}

/** Measures the accents in a series of SLOW spectra. */
export class AccentMeter {
  private readonly meanPower = new Mean(3, SLOW.rate);
  private readonly loudestLows = new Peak(3, SLOW.rate);
  private readonly bands = new Float64Array(BANDS);
  private readonly notesBefore = new Float64Array(PITCHED_BANDS);
  private readonly spectra = new History(LAG + 1, BANDS);
  private readonly notes = new History(NOTES_BEFORE.oldest + 1, PITCHED_BANDS);
  private readonly lows = new History(LAG + 1, 1);
  private readonly rough = new History(SMOOTHING.length, 3);

  step(power: Float64Array): Accents {
    const meanPower = this.meanPower.add(sum(power, EDGES[0], EDGES[BANDS])) + TINY;
    for (let i = 0; i < BANDS; i++) {
      this.bands[i] = Math.log1p(COMPRESSION * Math.sqrt(sum(power, EDGES[i], EDGES[i + 1]) / meanPower));
    }
    this.rough.add([this.flux(), this.newNotes(), this.thump(power, meanPower)]);
    return { flux: this.smoothed(0), newNotes: this.smoothed(1), thump: this.smoothed(2) };
  }

  /** Each band is compared with its neighbours too, so vibrato makes no flux (Böck and Widmer's SuperFlux). */
  private flux(): number {
    this.spectra.add(this.bands);
    const old = this.spectra.row(LAG);
    let flux = 0;
    for (let i = 0; i < BANDS; i++) {
      const nearby = Math.max(
        old[Math.max(0, i - 1)] ?? 0,
        old[i] ?? 0,
        old[Math.min(BANDS - 1, i + 1)] ?? 0,
      );
      flux += Math.max(0, (this.bands[i] ?? 0) - nearby);
    }
    return flux;
  }

  private newNotes(): number {
    this.notes.add(this.bands.subarray(0, PITCHED_BANDS));
    this.notes.largestBefore(NOTES_BEFORE.newest, this.notesBefore);
    let rise = 0;
    for (let i = 0; i < PITCHED_BANDS; i++) {
      rise += Math.max(0, (this.bands[i] ?? 0) - (this.notesBefore[i] ?? 0));
    }
    return rise;
  }

  private thump(power: Float64Array, meanPower: number): number {
    const lows = SUB_WEIGHT * sum(power, SUB_START, PUNCH_START) + sum(power, PUNCH_START, PUNCH_END);
    const scale = Math.max(meanPower, this.loudestLows.add(lows) / MAX_CREST);
    const weight = (lows / scale) ** THUMP_EXPONENT;
    this.lows.add([weight]);
    return Math.max(0, weight - (this.lows.row(LAG)[0] ?? 0));
  }

  private smoothed(column: number): number {
    return SMOOTHING.reduce((total, weight, age) => total + weight * (this.rough.row(age)[column] ?? 0), 0);
  }
}
