import type { Picture, PictureSource } from '../types.ts';
import type { Clip } from './image.ts';

/** Keeps a time such as 0.3 s, which a float holds as 0.29999..., from landing on the frame before. */
const TOLERANCE_MS = 1e-3;

/** Plays a still or an animation that is held in memory: live by the wall clock, else by `seek`. */
export class ClipSource implements PictureSource {
  private readonly startedAt = performance.now();
  private readonly loopMs: number;
  private soughtMs = 0;
  private taken: Picture | undefined;

  constructor(
    private readonly clip: Clip,
    private readonly live: boolean,
  ) {
    this.loopMs = clip.frames.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  }

  take(): Picture | undefined {
    const picture = this.pictureAt(this.live ? performance.now() - this.startedAt : this.soughtMs);
    if (picture === this.taken) return undefined;
    this.taken = picture;
    return picture;
  }

  async seek(seconds: number): Promise<void> {
    this.soughtMs = seconds * 1000;
  }

  close(): void {}

  private pictureAt(ms: number): Picture | undefined {
    let remaining = placeInLoop(ms + TOLERANCE_MS, this.loopMs);
    for (const { picture, milliseconds } of this.clip.frames) {
      if (remaining < milliseconds) return picture;
      remaining -= milliseconds;
    }
    return undefined;
  }
}

/** Before time zero a loop waits on its first frame. */
export function placeInLoop(time: number, length: number): number {
  return Math.max(0, time) % length;
}
