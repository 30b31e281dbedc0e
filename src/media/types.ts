import type { Say } from '../errors.ts';
import type { Size } from '../protocol/frame.ts';

/** RGBA bytes with no padding. The first row is the one at v = 0. */
export interface Picture extends Size {
  pixels: Uint8Array;
}

export interface PictureContext {
  /** The longest side that the GPU takes. */
  maxSide: number;
  /** In a render a video follows `seek`. Live it runs by itself, and a changed file is read again. */
  live: boolean;
  warn: Say;
}

export interface PictureSource {
  /** Its pixels are packed data, which filtering would spoil. */
  readonly raw?: boolean;
  /** The newest picture, if there is one not yet taken. Its pixels hold until the event loop next turns. */
  take(): Picture | undefined;
  /** In a render: resolves once `take` has the picture for that time. Rejects with a UserError. */
  seek(seconds: number): Promise<void>;
  close(): void;
}
