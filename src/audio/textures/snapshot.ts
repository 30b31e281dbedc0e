import FFT from 'fft.js';

/** How many of the latest samples the textures are made from. */
export const SNAPSHOT_SIZE = 2048;

/** Gives the magnitudes of the lower half of a transform of the latest `size` samples. */
function createTransform(
  size: number,
  window: (phase: number) => number,
): (of: Float32Array) => Float32Array {
  const fft = new FFT(size);
  const weights = Float64Array.from({ length: size }, (_, i) => window((2 * Math.PI * i) / size));
  const input = new Float64Array(size);
  const output = new Float64Array(2 * size);
  return (samples) => {
    const first = samples.length - size;
    for (let i = 0; i < size; i++) input[i] = (samples[first + i] ?? 0) * (weights[i] ?? 0);
    fft.realTransform(output, input);
    const magnitudes = new Float32Array(size / 2);
    for (let bin = 0; bin < magnitudes.length; bin++) {
      magnitudes[bin] = Math.sqrt((output[2 * bin] ?? 0) ** 2 + (output[2 * bin + 1] ?? 0) ** 2);
    }
    return magnitudes;
  };
}

const TRANSFORMS = {
  blackman2048: createTransform(2048, (phase) => 0.42 - 0.5 * Math.cos(phase) + 0.08 * Math.cos(2 * phase)),
  plain2048: createTransform(2048, () => 1),
  plain1024: createTransform(1024, () => 1),
};

type TransformName = keyof typeof TRANSFORMS;

/** The latest samples as one frame sees them. Each transform of them is made once, when first needed. */
export class Snapshot {
  private readonly spectra = new Map<TransformName, Float32Array>();

  constructor(readonly samples: Float32Array) {}

  /** Not normalised. */
  magnitudes(transform: TransformName): Float32Array {
    const spectrum = this.spectra.get(transform) ?? TRANSFORMS[transform](this.samples);
    this.spectra.set(transform, spectrum);
    return spectrum;
  }
}
