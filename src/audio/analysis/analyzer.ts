import { ANALYSIS_RATE, type AudioFeatures } from '../types.ts';
import { AccentMeter } from './accents.ts';
import { BeatNetwork } from './beat-network.ts';
import { BeatTracker } from './beat-tracker.ts';
import { Breakdowns } from './breakdowns.ts';
import { clamp } from './followers.ts';
import { Hits } from './hits.ts';
import { Levels } from './levels.ts';
import { NoiseGate } from './noise-gate.ts';
import { FAST, SLOW, Spectrum } from './spectrum.ts';

/** Float files may go over full scale, but one wild sample must not blind the automatic gain for long. */
const MAX_SAMPLE = 4;
/** A high-pass filter at 5 Hz takes out a DC offset. */
const DC_RATE = (2 * Math.PI * 5) / ANALYSIS_RATE;
/** Under the smallest step of 24-bit sound. An offset this small is dropped, so silence is exactly 0. */
const NO_DC = 1e-8;
/** The band clocks are guessed only far enough ahead to bridge the wait for the next samples. */
const MAX_CLOCK_GUESS = 0.03;

/**
 * Turns mono samples at ANALYSIS_RATE into the audio uniforms. It works in fixed steps of the audio's
 * own clock and never looks ahead, so neither the size of the chunks nor the frame rate matters.
 */
export class Analyzer {
  /** The latest samples, oldest first. The last FAST.hop places fill up until the next step. */
  private readonly samples = new Float32Array(SLOW.size);
  private readonly fastSpectrum = new Spectrum(FAST.size);
  private readonly slowSpectrum = new Spectrum(SLOW.size);
  private readonly gate = new NoiseGate();
  private readonly hits = new Hits();
  private readonly levels = new Levels();
  private readonly accents = new AccentMeter();
  private readonly beatNetwork = new BeatNetwork();
  private readonly beats = new BeatTracker(this.beatNetwork.bands.edges);
  private readonly breakdowns = new Breakdowns();
  private sinceSlowStep = 0;
  private dc = 0;
  private volume = 0;

  push(samples: Float32Array): void {
    for (let start = 0; start < samples.length; ) {
      const filled = this.sinceSlowStep % FAST.hop;
      const count = Math.min(FAST.hop - filled, samples.length - start);
      this.store(samples.subarray(start, start + count), SLOW.size - FAST.hop + filled);
      this.sinceSlowStep += count;
      start += count;
      if (filled + count === FAST.hop) this.step();
    }
  }

  /**
   * The state at the last sample pushed; call it once a frame. A hit since the previous read shows as
   * exactly 1. The beat and the band clocks are predicted `ahead` seconds further.
   */
  read(ahead = 0): AudioFeatures {
    const sinceSlowStep = this.sinceSlowStep / ANALYSIS_RATE;
    const values: Record<string, number[]> = { volume: [this.volume] };
    this.levels.read(values, sinceSlowStep + clamp(ahead, 0, MAX_CLOCK_GUESS));
    this.hits.read(values, (this.sinceSlowStep % FAST.hop) / ANALYSIS_RATE);
    this.breakdowns.read(values);
    const tempo = this.beats.tempoAfter(sinceSlowStep + ahead);
    return tempo ? { values, tempo } : { values };
  }

  private store(samples: Float32Array, offset: number): void {
    let dc = this.dc;
    for (let i = 0; i < samples.length; i++) {
      const raw = samples[i] ?? 0;
      const sample = (Number.isFinite(raw) ? clamp(raw, -MAX_SAMPLE, MAX_SAMPLE) : 0) - dc;
      dc += DC_RATE * sample;
      this.samples[offset + i] = sample;
    }
    this.dc = dc;
  }

  private step(): void {
    this.hits.step(this.fastSpectrum.update(this.samples), this.gate);
    if (this.sinceSlowStep === SLOW.hop) {
      this.sinceSlowStep = 0;
      const power = this.slowSpectrum.update(this.samples);
      this.volume = Math.sqrt(this.meanSquare(SLOW.size));
      this.gate.stepSlow(power);
      this.levels.step(power, this.meanSquare(FAST.size), this.gate.openness);
      this.breakdowns.step(power, this.gate.isOpen);
      const odds = this.beatNetwork.step(power);
      this.beats.step(this.accents.step(power), odds, this.beatNetwork.bands, this.gate.isOpen);
    }
    this.samples.copyWithin(0, FAST.hop);
    if (Math.abs(this.dc) < NO_DC) this.dc = 0;
  }

  private meanSquare(count: number): number {
    let total = 0;
    for (let i = SLOW.size - count; i < SLOW.size; i++) total += (this.samples[i] ?? 0) ** 2;
    return total / count;
  }
}
