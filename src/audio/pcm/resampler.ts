import { ANALYSIS_RATE } from '../types.ts';
import { framesIn, type Stereo } from './stereo.ts';

/** Zero crossings of the sinc on each side. It makes the delay: 2 ms for 8 kHz sound, less above that. */
const CROSSINGS = 16;
const STEPS_PER_CROSSING = 512;

/** One side of a Blackman-windowed sinc. */
function makeKernel(): Float32Array {
  const kernel = new Float32Array(CROSSINGS * STEPS_PER_CROSSING);
  for (let i = 0; i < kernel.length; i++) {
    const x = (Math.PI * i) / STEPS_PER_CROSSING;
    const window = 0.42 + 0.5 * Math.cos(x / CROSSINGS) + 0.08 * Math.cos((2 * x) / CROSSINGS);
    kernel[i] = window * (i === 0 ? 1 : Math.sin(x) / x);
  }
  return kernel;
}

/**
 * Brings a stream to ANALYSIS_RATE, whatever pieces it comes in. ffmpeg would do it, but it reads a
 * pipe in packets of up to 100 ms, and a hit has to reach the picture sooner than that.
 */
export class Resampler {
  private readonly kernel: Float32Array = makeKernel();
  /** The share of the input's band that is kept. */
  private readonly cutoff: number;
  /** Input frames needed on each side of an output frame. */
  private readonly reach: number;
  private held: Stereo;
  /** The input frame at which `held` begins. */
  private heldFrom: number;
  private made = 0;

  constructor(private readonly rate: number) {
    this.cutoff = Math.min(1, ANALYSIS_RATE / rate);
    this.reach = Math.ceil(CROSSINGS / this.cutoff);
    this.held = new Float32Array(2 * this.reach);
    this.heldFrom = -this.reach;
  }

  push(input: Stereo): Stereo {
    const held = new Float32Array(this.held.length + input.length);
    held.set(this.held);
    held.set(input, this.held.length);

    const usable = this.heldFrom + framesIn(held) - this.reach;
    const count = Math.max(0, Math.ceil((usable * ANALYSIS_RATE) / this.rate) - this.made);
    const output = new Float32Array(2 * count);
    for (let i = 0; i < count; i++) this.interpolate(held, this.positionOf(this.made + i), output, i);
    this.made += count;

    const spent = Math.max(0, Math.floor(this.positionOf(this.made)) - this.reach);
    this.held = held.subarray(2 * spent);
    this.heldFrom += spent;
    return output;
  }

  /** The last frames, which were waiting for input that will not come. */
  flush(): Stereo {
    return this.push(new Float32Array(2 * this.reach));
  }

  private positionOf(outputFrame: number): number {
    return (outputFrame * this.rate) / ANALYSIS_RATE - this.heldFrom;
  }

  private interpolate(held: Stereo, position: number, output: Stereo, frame: number): void {
    const { kernel, cutoff, reach } = this;
    const centre = Math.floor(position);
    const stride = cutoff * STEPS_PER_CROSSING;
    let left = 0;
    let right = 0;
    for (let at = centre - reach + 1; at <= centre + reach; at++) {
      const weight = kernel[(Math.abs(at - position) * stride + 0.5) | 0] ?? 0;
      left += weight * (held[2 * at] ?? 0);
      right += weight * (held[2 * at + 1] ?? 0);
    }
    output[2 * frame] = left * cutoff;
    output[2 * frame + 1] = right * cutoff;
  }
}
