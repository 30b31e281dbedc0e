import type { Say } from '../errors.ts';
import type { PlayPosition, Size } from '../protocol/frame.ts';
import type { Coding } from './input/coding.ts';

/** Its size is the one that it is shown at. */
export interface Picture extends Size {
  /** Without a coding, RGBA bytes with no padding, and the first row is the one at v = 0. */
  pixels: Uint8Array;
  /** How the GPU is to make that of them. */
  coding?: Coding;
}

/** A picture, and the seconds of its clip for which it is shown. */
export interface TimedPicture {
  picture: Picture;
  from: number;
  to: number;
}

/** Where the picture that is shown stands in its clip. */
export interface Playhead {
  seconds: number;
  duration: number;
  fps: number;
}

export interface PictureContext {
  /** The longest side that the GPU takes. */
  maxSide: number;
  /** In a render a source waits for each picture. Live it never does, and a changed file is read again. */
  live: boolean;
  warn: Say;
  /** The bytes of pictures that one video may keep ready, though it always keeps one picture. */
  allowance(): number;
}

export interface PictureSource {
  /** It is to be shown as packed YUV, which filtering would spoil. */
  readonly raw?: boolean;
  /** The memory that it holds while idle. Infinite while it is still getting ready. */
  readonly bytes?: number;
  /** Of a video or an animation, for the picture last taken. */
  readonly playhead?: Playhead;
  /** Live: says which picture is wanted now. A camera has only its newest. */
  follow?(position: PlayPosition): void;
  /** In a render: resolves once `take` has the picture for that position. Rejects with a UserError. */
  seek(position: PlayPosition): Promise<void>;
  /** The picture to show, unless it has been taken already. Its pixels hold until the event loop next turns. */
  take(): Picture | undefined;
  close(): void;
}
