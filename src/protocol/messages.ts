import type { DataTexture, Frame, PixelFormat, ShaderNode, Size } from './frame.ts';
import type { Mapping } from './mapping.ts';
import type { LiveOutputSettings, OutputEvent, WorkerRequests } from './output.ts';
import type { ActiveUniform, DriverLog, Program, Sampler } from './program.ts';
import type { Monitor, Placement, WindowEvent, WindowState } from './window.ts';

/** A standby is a stage that waits, out of sight, to take over. */
export type Role = 'stage' | 'standby' | 'audition' | 'cue' | 'worker';

export interface Driver {
  name: string;
  glslVersion: number;
  /** The longest side of a texture. */
  maxSide: number;
  /** Whether it draws on the CPU. */
  software: boolean;
}

/** What shapes the picture and is fixed for a whole show. */
export interface PictureSettings {
  /** How layers are stored and read as `prev_layer`. */
  format: PixelFormat;
  sampler: Sampler;
  /** Absolute paths, by uniform name. */
  textures: Record<string, string>;
}

export interface RendererSettings {
  picture: PictureSettings;
  /** `likeWindow` draws offscreen with the driver that a window would get. A window is hidden until `appear`. */
  surface: 'offscreen' | 'likeWindow' | { placement: Placement; vsync: boolean; focus: boolean };
}

/** What a linked program turned out to use. */
export interface ProgramUse {
  uniforms: ActiveUniform[];
  /** The named textures that it samples. */
  textures: string[];
  /** The files that it reads, by the keys of their sources. A `--texture` has no speed: it follows the clock. */
  files?: { key: string; path: string; speed?: number }[];
  /** Whether its picture depends on its own earlier frames. `backbuffer` shows in `textures`. */
  feedback: boolean;
}

/** The time that a draw takes: `fixedMs + pixels * pixelMs`. */
export interface Cost {
  fixedMs: number;
  pixelMs: number;
}

export interface Drawn {
  /** How long a frame takes to draw, without the wait for the monitor. */
  ms: number;
  /** Passes drawn so far, and the GL objects alive. */
  counts: Record<'draws' | 'programs' | 'textures' | 'framebuffers', number>;
  /** Whether the flash limiter has changed a picture just now. */
  isLimiting: boolean;
}

/** What every renderer answers, as functions from a request to its reply. */
export interface CommonRequests {
  open(settings: RendererSettings): { driver: Driver };
  /** Makes it the stage: it shows its window, if it has one, and answers the StageRequests. */
  appear(request: { placement: Placement; outputs: LiveOutputSettings }): WindowState | undefined;
  monitors(request: object): Monitor[];
  load(request: { id: number; program: Program }): { use: ProgramUse } | { failure: DriverLog };
  /** Has the driver start its compiler, so that the first real shader does not pay for that. */
  warm(request: object): void;
  /** Has the driver compile the crossfade now, and not in the middle of the first one. */
  prepareMixing(request: object): void;
  /** The processor time that it has used so far. */
  processorMs(request: object): number;
  drop(request: { id: number }): void;
  /** Draws a layer small, to make the driver finish compiling it and, if asked, to time it. */
  trial(request: {
    layer: Pick<ShaderNode, 'program' | 'values'>;
    textures: Record<string, DataTexture>;
    timed: boolean;
    /** The layer's own program, to try with loops that count their rounds. */
    counted?: Program;
  }): Cost & { firstMs: number; runsAway?: boolean };
  /** The length of a clip, which for a still is infinite. */
  measure(request: { path: string }): { seconds: number } | { fault: string };
  /** Draws frames in turn from empty buffers, and returns the last as a JPEG or as RGBA, top row first. */
  snapshot(request: { frames: Frame[]; jpeg: boolean }): Uint8Array;
  /** Draws the next frame of the cue monitor, as a JPEG. */
  cue(request: { frame: Frame }): Uint8Array;
  /** Finishes what is being written. */
  close(request: object): void;
}

export interface StageRequests {
  /** `size` is that of what is saved and, without a mapping, of the window. */
  show(request: {
    frame: Frame;
    size: Size;
    filter: 'nearest' | 'linear';
    save: boolean;
    mapping?: Mapping;
    /** The programs that are new or under suspicion. Each is drawn alone, so that a fault can be blamed on it. */
    watched: number[];
  }): Drawn;
  /** The last picture shown, as a small JPEG. */
  preview(request: { size: Size }): Uint8Array | undefined;
  toggleFullscreen(request: object): void;
}

export type Requests = CommonRequests & StageRequests & WorkerRequests;
export type RequestOf<Type extends keyof Requests> = Parameters<Requests[Type]>[0];
export type ReplyOf<Type extends keyof Requests> = ReturnType<Requests[Type]>;

/** The functions that answer a set of requests. */
export type Handlers<Set> = {
  [Type in keyof Set]: Set[Type] extends (request: infer Request) => infer Reply
    ? (request: Request) => Reply | Promise<Reply>
    : never;
};

export type RendererEvent =
  | WindowEvent
  | OutputEvent
  /** The driver is busy with this program alone, or no longer. It tells the watchdog whom to blame. */
  | { type: 'drawing'; program?: number };

export interface ToRenderer {
  call: number;
  type: keyof Requests;
  request: unknown;
}

export type FromRenderer =
  { call: number; reply: unknown } | { call: number; error: string } | { event: RendererEvent };
