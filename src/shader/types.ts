import type { DriverLog, Program } from '../protocol/program.ts';

export interface Diagnostic {
  /** As the user would name it: the path given on the command line, or one relative to it. */
  file: string;
  /** From 1; 0 where the fault has no position. */
  line: number;
  column: number;
  message: string;
  /** The author's own lines around the fault. */
  excerpt?: { line: number; text: string }[];
}

/** The only way that shader text reaches files, so that a take can record and replace them. */
export interface SourceReader {
  /** Undefined where there is no such file. Throws a UserError where there is one that can't be read. */
  read(path: string): Uint8Array | undefined;
  /** The names in a folder, or undefined where the path is no folder. */
  list(path: string): string[] | undefined;
  /** The path at which a renderer can open this image or video, if it exists. */
  media(path: string): string | undefined;
}

export interface SourceContext {
  reader: SourceReader;
  /** Absolute. Includes are sought beside the includer, then in `cwd`, then in `includeDirs`. */
  cwd: string;
  includeDirs: string[];
  /** The highest that the driver takes, such as 450. */
  glslVersion: number;
  /** The names given with `--texture`. */
  textureNames: string[];
  /** Whether the layer has one before it, and whether there is a camera: they pick default channels. */
  hasInput: boolean;
  hasCamera: boolean;
  /** Whether it is drawn between two scenes, which it reads as `startImage` and `endImage`. */
  isTransition?: boolean;
}

/** A value that the engine keeps, which a dialect may hand out under its own name. */
export type Signal =
  | 'time'
  /** The time four times over, for an array. */
  | 'channelTimes'
  /** Seconds since the frame before; 0 on the first. */
  | 'delta'
  /** The same, but one frame's length on the first. */
  | 'frameTime'
  | 'frameRate'
  | 'frame'
  /** Frames since the layer's buffers were last empty. */
  | 'layerFrame'
  /** Frames since this version of the layer went on stage. */
  | 'versionFrame'
  /** The same, from 1. */
  | 'frameCount'
  /** Year, month from 0, day, seconds since midnight. */
  | 'date'
  /** The same with the month from 1. */
  | 'calendarDate'
  | 'mouse'
  | 'mousePixels'
  /** Shadertoy's four values. */
  | 'mouseDrag'
  | 'mouseButtons'
  | 'pixelDensity'
  /** (width / height, 1). */
  | 'aspect';

/** Textures that the engine makes for each frame, besides `osc:NAME`, which holds the values of NAME. */
export type DataTextureName =
  | 'spectrum'
  | 'samples'
  | 'shadertoy:audio'
  | 'shadertoy:keyboard'
  | 'glslviewer:audio'
  | 'bonzomatic:fft'
  | 'bonzomatic:smoothed'
  | 'bonzomatic:integrated'
  | 'isf:audio'
  | 'isf:fft'
  | 'veda:midi'
  | 'veda:note'
  | 'veda:key';

/** What a file says about one of its own uniforms, in a trailing comment or a header. */
export interface UniformSpec {
  /** Wins over the GLSL initialiser. */
  initial?: number[];
  range?: { min: number; max: number };
  cc?: number;
  /** Seconds taken to follow a change. */
  smooth?: number;
  /** An `event` is on for one frame after it is set. */
  widget?: 'colour' | 'toggle' | 'event' | 'choice';
  choices?: { value: number; label: string }[];
  label?: string;
  /** The file defines this input for itself, so it wins over a built-in of the same name. */
  own?: boolean;
}

export interface LayerSource {
  dialect: string;
  program: Program;
  /** By uniform name. Glisten's own names need no entry. */
  signals: Record<string, Signal>;
  specs: Record<string, UniformSpec>;
  /** Lines to print once, such as which default a channel got. */
  notes: string[];
  /** Turns a driver's log into errors that point into the author's files. */
  explain(failure: DriverLog): Diagnostic[];
  /** Another reading of the same files that this log suggests trying, if there is one. */
  retry?(failure: DriverLog): LayerSource | undefined;
}

export type Prepared =
  { ok: true; source: LayerSource } | { ok: false; dialect: string; errors: Diagnostic[] };
