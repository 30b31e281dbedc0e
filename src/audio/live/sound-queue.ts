import { framesIn, type Stereo } from '../pcm/stereo.ts';

/** The stretch of a source that is still needed, by frame numbers that count from the source's start. */
export class SoundQueue {
  /** The frame after the last one held. */
  end = 0;
  private readonly blocks: { first: number; sound: Stereo }[] = [];

  push(sound: Stereo): void {
    this.blocks.push({ first: this.end, sound });
    this.end += framesIn(sound);
  }

  /** Frames that are not held are silent. */
  slice(from: number, count: number): Stereo {
    const result = new Float32Array(2 * count);
    for (const { first, sound } of this.blocks) {
      if (first >= from + count) break;
      const start = Math.max(from, first);
      const part = sound.subarray(2 * (start - first), 2 * (from + count - first));
      result.set(part, 2 * (start - from));
    }
    return result;
  }

  dropBefore(frame: number): void {
    const needed = this.blocks.findIndex(({ first, sound }) => first + framesIn(sound) > frame);
    this.blocks.splice(0, needed === -1 ? this.blocks.length : needed);
  }
}
