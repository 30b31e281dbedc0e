import { ANALYSIS_RATE } from '../../audio/types.ts';

const LOOK_AHEAD_SAMPLES = 0.5 * ANALYSIS_RATE;
/** A smaller error is left alone. Up to the next, it is mended by a sample a block, which is not heard. */
const SLACK_SAMPLES = 0.005 * ANALYSIS_RATE;
const JUMP_SAMPLES = 0.04 * ANALYSIS_RATE;

interface SoundBlock {
  samples: Float32Array;
  /** Where its clock puts its first sample. */
  due: number;
}

/**
 * Lays blocks of sound on the show's clock. A microphone's blocks are timed as they arrive: late by
 * varying amounts, never early. So each waits a while, and the least late of those after it gives its
 * place. Jitter then makes no clicks, while real gaps and a drifting sound card are still followed.
 */
export class SoundPlacer {
  private readonly waiting: SoundBlock[] = [];
  private end: number | undefined;

  /** `put` gets blocks in order, with the index of their first sample. It may skip, but never overlaps. */
  constructor(private readonly put: (samples: Float32Array, index: number) => void) {}

  /** `clock` is that of the first sample. */
  add(samples: Float32Array, clock: number): void {
    const due = Math.round(clock * ANALYSIS_RATE);
    this.waiting.push({ samples: samples.slice(), due });
    const now = due + samples.length;
    this.placeWhile((block) => now - (block.due + block.samples.length) > LOOK_AHEAD_SAMPLES);
  }

  flush(): void {
    this.placeWhile(() => true);
  }

  private placeWhile(isReady: (block: SoundBlock) => boolean): void {
    for (let block = this.waiting[0]; block && isReady(block); block = this.waiting[0]) {
      this.place(block.samples, this.truestStart());
      this.waiting.shift();
    }
  }

  private truestStart(): number {
    let start = Infinity;
    let before = 0;
    for (const { samples, due } of this.waiting) {
      start = Math.min(start, due - before);
      before += samples.length;
    }
    return start;
  }

  private place(samples: Float32Array, wanted: number): void {
    const end = this.end ?? 0;
    const error = wanted - end;
    const jumps = this.end === undefined || Math.abs(error) > JUMP_SAMPLES;
    const shift = jumps ? error : Math.abs(error) > SLACK_SAMPLES ? Math.sign(error) : 0;
    if (-shift >= samples.length) return;
    if (shift === 1) this.put(samples.subarray(0, 1), end);
    this.put(samples.subarray(Math.max(0, -shift)), end + Math.max(0, shift));
    this.end = end + shift + samples.length;
  }
}
