import type { Say } from '../../errors.ts';

/** What the parts of a live source share. All times are seconds on the show's clock. */
export interface LiveContext {
  clock(): number;
  /** How far the picture is to run ahead of the sound. */
  offset: number;
  mute: boolean;
  /** Hands mono samples to the analysis, with the time of the first. */
  analyse(samples: Float32Array, clock: number): void;
  info: Say;
  warn: Say;
  /** Ends everything that the source has started. */
  signal: AbortSignal;
}

/** Decides when a source's samples reach the analysis. */
export interface SoundPacer {
  /** Analyses all that is due. Returns how many seconds the picture is then ahead of the last sample. */
  advance(now: number): number;
}

/** More sound than this is never analysed in one go: after a longer pause it would only cause another. */
export const MAX_CATCH_UP_SECONDS = 2;
