import FFT from 'fft.js';
import { ANALYSIS_RATE } from '../types.ts';

/** Hits are looked for often, in a short window. */
export const FAST = { size: 1024, hop: 128, rate: ANALYSIS_RATE / 128 } as const;
/** Levels and the beat need finer frequencies, less often. */
export const SLOW = { size: 2048, hop: 512, rate: ANALYSIS_RATE / 512 } as const;

/** The power at each frequency of the latest samples, scaled so that it sums to their mean square. */
export class Spectrum {
  readonly power: Float64Array;
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor(size: number) {
    this.power = new Float64Array(size / 2);
    this.fft = new FFT(size);
    this.window = lopsidedWindow(size);
    this.input = new Float64Array(size);
    this.output = new Float64Array(2 * size);
  }

  /** Measures the end of `samples`. */
  update(samples: Float32Array): Float64Array {
    const [input, output, window, power] = [this.input, this.output, this.window, this.power];
    const start = samples.length - input.length;
    for (let i = 0; i < input.length; i++) input[i] = (samples[start + i] ?? 0) * (window[i] ?? 0);
    this.fft.realTransform(output, input);
    for (let bin = 0; bin < power.length; bin++) {
      const real = output[2 * bin] ?? 0;
      const imaginary = output[2 * bin + 1] ?? 0;
      power[bin] = real * real + imaginary * imaginary;
    }
    return power;
  }
}

/** A Hann window with its peak moved to the last quarter, so that new sound counts sooner. */
function lopsidedWindow(size: number): Float64Array {
  const peak = 0.75 * size;
  const scale = Math.sqrt(2 / (0.375 * size * size));
  return Float64Array.from({ length: size }, (_, i) => {
    const height = i < peak ? (i + 0.5) / peak : (size - i - 0.5) / (size - peak);
    return scale * Math.sin((Math.PI / 2) * height) ** 2;
  });
}

/** The bin nearest to a frequency, in the spectrum of `size` samples. */
export function binOf(hertz: number, size: number): number {
  return Math.round((hertz * size) / ANALYSIS_RATE);
}

/** `count` + 1 frequencies in equal ratios. */
export function logSpaced(low: number, high: number, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => low * (high / low) ** (i / count));
}
