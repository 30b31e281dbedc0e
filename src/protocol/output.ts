import type { Size } from './frame.ts';

/** Frames a second as an exact ratio, so that 30000/1001 does not drift. */
export interface Rate {
  frames: number;
  seconds: number;
}

export type ImageFormat = 'jpeg' | 'png' | 'tga';
export type VideoFormat = 'h264' | 'prores' | 'vp9' | 'gif';

/** Files in one folder, named `prefix`, a number and `suffix`. Without `digits` there is no number. */
export interface FileSequence {
  folder: string;
  prefix: string;
  digits?: number;
  suffix: string;
  format: ImageFormat;
}

/** The stretch of sound that goes with a video. */
export interface Soundtrack {
  /** ffmpeg's options for the input, ending in `-i` and its name. */
  input: string[];
  /** Where in it the first frame falls. Before 0 and past its end there is silence. */
  start: number;
  duration: number;
}

export type Destination =
  | { kind: 'images'; sequence: FileSequence }
  | { kind: 'video'; format: VideoFormat; path: string }
  /** Without a path, standard output. */
  | { kind: 'y4m'; path?: string };

/** What a worker is to write. */
export interface RenderOutput {
  destination: Destination;
  size: Size;
  rate: Rate;
  overwrite: boolean;
  soundtrack?: Soundtrack;
}

export type StreamTarget =
  | { kind: 'device'; path: string }
  | { kind: 'file'; path: string; container: string }
  | { kind: 'url'; url: string; container: string };
