import { ANALYSIS_RATE, type AudioFeatures } from '../types.ts';
import { BAND_COUNT, HIT_NAMES, LEVEL_NAMES } from './names.ts';

const HOP = 256;
const HOP_SECONDS = HOP / ANALYSIS_RATE;

/** Turns mono samples at ANALYSIS_RATE into the audio uniforms. So far every band follows the whole signal. */
export class Analyzer {
  #energy = 0;
  #filled = 0;
  #volume = 0;
  #peak = 0.001;
  #time = 0;
  #hit = 0;
  #hitUnread = false;

  push(samples: Float32Array): void {
    for (const sample of samples) {
      if (Number.isFinite(sample)) this.#energy += Math.min(1, sample * sample);
      if (++this.#filled === HOP) this.#step();
    }
  }

  read(ahead = 0): AudioFeatures {
    const level = this.#volume / this.#peak;
    const values: Record<string, number[]> = { volume: [this.#volume], bands: Array(BAND_COUNT).fill(level) };
    for (const name of LEVEL_NAMES) {
      values[name] = [level];
      values[`${name}_time`] = [this.#time + ahead * level];
    }
    for (const name of HIT_NAMES) values[name] = [this.#hitUnread ? 1 : this.#hit];
    this.#hitUnread = false;
    return { values };
  }

  #step(): void {
    const rms = Math.sqrt(this.#energy / HOP);
    this.#hit *= 0.95;
    if (rms > 2 * this.#volume + 0.001) {
      this.#hit = 1;
      this.#hitUnread = true;
    }
    this.#volume = Math.max(rms, this.#volume * 0.95);
    this.#peak = Math.max(0.001, this.#volume, this.#peak * 0.999);
    this.#time += (HOP_SECONDS * this.#volume) / this.#peak;
    this.#energy = 0;
    this.#filled = 0;
  }
}
