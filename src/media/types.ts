import type { Say } from '../errors.ts';
import type { Size } from '../protocol/frame.ts';

/** RGBA bytes with no padding. The first row is the one at v = 0. */
export interface Picture extends Size {
  pixels: Uint8Array;
}

export type PictureSpec =
  /** A still, a video or an animated GIF. Upright: its bottom row comes first. */
  | { kind: 'file'; path: string }
  /** A device's number, name or path, or a video file. Its top row comes first, as in glslr. */
  | { kind: 'camera'; device: string; yuv: boolean }
  /** Its top row comes first, as in glslr. */
  | { kind: 'sony'; url: string };

export interface PictureContext {
  /** The longest side that the GPU takes. */
  maxSide: number;
  /** In a render a video follows `seek`. Live it runs by itself, and a changed file is read again. */
  live: boolean;
  warn: Say;
}

export interface PictureSource {
  /** The newest picture, if there is one not yet taken. Its pixels hold until the event loop next turns. */
  take(): Picture | undefined;
  /** In a render: resolves once `take` has the picture for that time. Rejects with a UserError. */
  seek(seconds: number): Promise<void>;
  close(): void;
}
