import { framesIn, type Stereo } from '../pcm/stereo.ts';
import { ANALYSIS_RATE } from '../types.ts';

const DC_CUTOFF_HZ = 10;
const DC_FOLLOW: number = (2 * Math.PI * DC_CUTOFF_HZ) / ANALYSIS_RATE;

/** Counts `t`, and turns a formula's values into sound. It outlasts each version of the formula. */
export class Output {
  t = 0;
  /** Time still owed to the value being held, in 1 / (rate * ANALYSIS_RATE) seconds, so it never drifts. */
  private owed = 0;
  private dc: [left: number, right: number] | undefined;

  /** Each value is held, not interpolated: the steps are part of how bytebeat sounds. */
  convert(values: Float32Array, rate: number): Stereo {
    const count = framesIn(values);
    const sound = new Float32Array(2 * Math.ceil((count * ANALYSIS_RATE) / rate + 1));
    // Starting from the first value avoids a thump, which would be taken for a kick.
    let [dcLeft, dcRight] = this.dc ?? [values[0] ?? 0, values[1] ?? 0];
    let length = 0;
    for (let i = 0; i < count; i++) {
      const left = values[2 * i] ?? 0;
      const right = values[2 * i + 1] ?? 0;
      for (this.owed += ANALYSIS_RATE; this.owed > 0; this.owed -= rate) {
        dcLeft += DC_FOLLOW * (left - dcLeft);
        dcRight += DC_FOLLOW * (right - dcRight);
        sound[length++] = left - dcLeft;
        sound[length++] = right - dcRight;
      }
    }
    this.dc = [dcLeft, dcRight];
    this.t += count;
    return sound.subarray(0, length);
  }
}
