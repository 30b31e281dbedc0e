import type { Frame, Size } from './frame.ts';

/** Frames a second as an exact ratio, so that 30000/1001 does not drift. */
export interface Rate {
  frames: number;
  seconds: number;
}

export type ImageFormat = 'jpeg' | 'png' | 'tga';
export type VideoFormat = 'h264' | 'prores' | 'vp9' | 'gif' | 'y4m';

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
  path: string;
  /** In seconds. Past the end of the file there is silence. */
  start: number;
  duration: number;
}

export type Destination =
  | { kind: 'images'; sequence: FileSequence }
  /** Without a path, standard output. */
  | { kind: 'video'; format: VideoFormat; path?: string };

/** What a worker is to write. */
export interface RenderOutput {
  destination: Destination;
  size: Size;
  rate: Rate;
  overwrite: boolean;
  soundtrack?: Soundtrack;
  reportsFlashes?: boolean;
}

/** How much drawing goes into one frame. Both are 1 in a plain render. */
export interface Sampling {
  /** Layers are drawn this many times as wide and as high. */
  supersample: number;
  /** The pictures that are averaged into each frame. */
  motionBlur: number;
}

/** Seconds from the first frame of a render, in which it flashes more than WCAG allows. */
export interface FlashSpan {
  kind: 'general' | 'red';
  from: number;
  to: number;
}

export interface WorkerRequests {
  begin(request: { output: RenderOutput; sampling: Sampling }): void;
  /** Draws a picture for the frame of that number or, without one, only for the feedback that it leaves. */
  draw(request: { frame: Frame; number?: number }): void;
  /** Completes the output with the frames drawn so far. */
  finish(request: object): FlashSpan[];
}

export interface LiveOutputSettings {
  save: FileSequence;
  stream?: { target: StreamTarget; fps: number };
  ndi?: { name: string; fps: number };
}

export type OutputEvent = { type: 'info' | 'warning'; message: string } | { type: 'savingFailed' };

export type StreamTarget =
  | { kind: 'device'; path: string }
  | { kind: 'file'; path: string; container: string }
  | { kind: 'url'; url: string; container: string };
