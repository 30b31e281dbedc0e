import type { DataTexture } from '../protocol/frame.ts';
import type { Tempo } from '../protocol/tempo.ts';

/** All sound is analysed as mono floats at this rate. */
export const ANALYSIS_RATE = 44100;

/** The analysis as one frame sees it. */
export interface AudioFeatures {
  /** By uniform name: every audio uniform but `beat`, `bar`, `bpm` and the samplers. */
  values: Record<string, number[]>;
  /** Absent until a beat has been found. */
  tempo?: Tempo;
}

/** Sound as the show sees it. */
export interface AudioFeed {
  /** Called once for each frame, with a clock in seconds that never runs backwards. */
  read(clock: number): AudioFeatures;
  /** The named texture as of the last read, if it is an audio texture. Asked at most once a frame. */
  texture(name: string): DataTexture | undefined;
  close(): void;
}
