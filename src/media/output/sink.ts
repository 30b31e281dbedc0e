import type { Size } from '../../protocol/frame.ts';
import type { FileSequence, RenderOutput, StreamTarget } from '../../protocol/output.ts';

export type ChannelOrder = 'rgb' | 'bgr';

/** Three bytes a pixel and no padding. The bottom row comes first, as GL reads them. */
export interface RawFrame extends Size {
  bytes: Uint8Array;
}

export type SinkSpec =
  | { kind: 'render'; output: RenderOutput }
  | { kind: 'save'; sequence: FileSequence }
  | { kind: 'stream'; target: StreamTarget; size: Size; fps: number }
  | { kind: 'ndi'; name: string; fps: number };

/** Where frames go. Its faults are UserErrors. */
export interface FrameSink {
  /** Where the frames go, for messages. */
  readonly name: string;
  /** Its frames have a fourth byte in each pixel. */
  readonly takesAlpha?: boolean;
  /** Called in the order of the frames, several at a time. The bytes are in use until it settles. */
  write(frame: RawFrame, number: number): Promise<void>;
  /** Completes the output or, without `keep`, removes what is unfinished. Absent where each frame is a file. */
  close?(keep: boolean): Promise<void>;
}

export function frameBytes({ width, height }: Size): number {
  return width * height * 3;
}
