import { type PlayPosition, placeInLoop } from '../../protocol/frame.ts';
import type { Picture, PictureSource, Playhead } from '../types.ts';
import type { Clip } from './image.ts';

/** Keeps a time such as 0.3 s, which a float holds as 0.29999..., from landing on the frame before. */
const TOLERANCE_MS = 1e-3;

export function secondsOf({ frames }: Clip): number {
  return frames.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / 1000;
}

/** Plays a still or an animation that is held in memory. */
export class ClipSource implements PictureSource {
  readonly bytes: number;
  playhead?: Playhead;
  private readonly duration: number;
  private wanted: Picture | undefined;
  private taken: Picture | undefined;

  constructor(private readonly clip: Clip) {
    this.duration = secondsOf(clip);
    this.bytes = clip.frames.reduce((sum, { picture }) => sum + picture.pixels.length, 0);
  }

  follow({ seconds, idle }: PlayPosition): void {
    const { duration, clip } = this;
    const ms = placeInLoop(seconds * 1000 + TOLERANCE_MS, duration * 1000);
    let from = 0;
    for (const { picture, milliseconds } of clip.frames) {
      this.wanted = picture;
      if (ms < from + milliseconds) break;
      from += milliseconds;
    }
    if (duration < Infinity)
      this.playhead = { seconds: from / 1000, duration, fps: clip.frames.length / duration };
    if (idle) this.taken = undefined;
  }

  async seek(position: PlayPosition): Promise<void> {
    this.follow(position);
  }

  take(): Picture | undefined {
    if (this.wanted === this.taken) return undefined;
    this.taken = this.wanted;
    return this.taken;
  }

  close(): void {}
}
