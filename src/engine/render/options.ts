import type { Say } from '../../errors.ts';
import type { Frame, PixelFormat, Size } from '../../protocol/frame.ts';
import type { Destination, Sampling } from '../../protocol/output.ts';
import type { Sampler } from '../../protocol/program.ts';
import type { Diagnostic } from '../../shader/types.ts';
import type { ShowOptions } from '../settings.ts';
import type { IfExists } from './existing-output.ts';
import type { Timing } from './plan.ts';

/** A take, and what the command line puts in place of its settings. */
export interface TakeInput extends Partial<Sampler> {
  kind: 'take';
  folder: string;
  format?: PixelFormat;
  showsCode?: boolean;
  /** A video to stand in for the camera, which a take does not hold. */
  camera?: Frame['sources'];
}

export type RenderInput = { kind: 'layers'; show: ShowOptions } | TakeInput;

export interface RenderOptions {
  input: RenderInput;
  /** Without a source, a take's own sound is used. */
  audio: { source?: string; format?: string; offsetMs: number };
  destination: Destination;
  ifExists: IfExists;
  timing: Timing;
  sampling: Sampling;
  flashes: { limit: boolean; report: boolean };
  /** Where these are absent, the take or a default decides. */
  size?: Size;
  seed?: number;
  jobs?: number;
}

/** How a render tells the user what it is doing. */
export interface RenderReporter {
  info: Say;
  warn: Say;
  errors(errors: Diagnostic[]): void;
  /** A stretch of work begins, of that many frames. */
  begin(label: string, frames: number): void;
  progress(framesDone: number): void;
}

export interface RenderSignals {
  /** Ends the render after the frames in hand, and keeps what it has made. */
  stop: AbortSignal;
  /** Ends it at once. */
  kill: AbortSignal;
}
