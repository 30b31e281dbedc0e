import type { Size } from '../../protocol/frame.ts';

/**
 * The order of a frame's bytes; rows have no padding. `rgb` and `bgr` begin with the bottom row, as GL
 * does. `yuv420` is the three planes of limited-range BT.709, top row first.
 */
export type PixelLayout = 'rgb' | 'bgr' | 'yuv420';

export interface RawFrame extends Size {
  bytes: Uint8Array;
}

/** Where the frames of a render go. Its faults are UserErrors. */
export interface FrameSink {
  readonly layout: PixelLayout;
  /** Called in the order of the frames, several at a time. The bytes are in use until it settles. */
  write(frame: RawFrame, number: number): Promise<void>;
  /** Completes the output with the frames written so far. */
  finish(): Promise<void>;
  /** Gives up, and leaves nothing half written. */
  abandon(): Promise<void>;
}

export function frameBytes(layout: PixelLayout, { width, height }: Size): number {
  const chromaPlane = Math.ceil(width / 2) * Math.ceil(height / 2);
  return layout === 'yuv420' ? width * height + 2 * chromaPlane : width * height * 3;
}
