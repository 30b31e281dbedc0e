import { Bands } from './bands.ts';
import { Network } from './network.ts';
import { SLOW } from './spectrum.ts';
import weights from './weights/beat.json';

/** The network answers for the moment this many steps ago, so that it has heard the start of the sound. */
export const BEAT_DELAY = 6;
const PHASES = 8;

/** What the network makes of one step. Each number is the log of some odds. */
export interface BeatOdds {
  /** That a beat falls on this step. */
  beat: number;
  /** Of each eighth of the way from one beat to the next. */
  phases: Float64Array;
}

/** Listens for the beat in a series of SLOW spectra. training/train_beat.py made its weights. */
export class BeatNetwork {
  readonly bands = new Bands(SLOW.size, SLOW.rate, 96);
  private readonly network = new Network(weights);
  /** It takes two steps at a time: the later one's levels, and the rises of both. */
  private readonly inputs = new Float64Array(3 * this.bands.levels.length);
  private outputs: Float64Array = new Float64Array(2 + PHASES).fill(-3);
  private isSecond = true;

  step(power: Float64Array): BeatOdds {
    const { bands, inputs } = this;
    bands.step(power);
    this.isSecond = !this.isSecond;
    inputs.set(bands.rises, (this.isSecond ? 2 : 1) * bands.rises.length);
    if (this.isSecond) {
      inputs.set(bands.levels);
      this.outputs = this.network.step(inputs);
    }
    const { outputs } = this;
    return { beat: outputs[this.isSecond ? 0 : 1] ?? 0, phases: outputs.subarray(2, 2 + PHASES) };
  }
}
