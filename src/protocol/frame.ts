import type { PictureSpec } from '../media/input/open.ts';

export interface Size {
  width: number;
  height: number;
}

export type PixelFormat = 'RGB888' | 'RGBA8888' | 'RGB565' | 'RGBA4444' | 'RGBA16F' | 'RGBA32F';

/** A small texture made by the engine. A `sampler1D` reads its first row. */
export interface DataTexture extends Size {
  /** One channel, read as (v, v, v, 1), or four. The first row is at v = 0. */
  channels: 1 | 4;
  data: Uint8Array | Float32Array;
}

/** CSS's separable blend modes, and two more. `replace` takes no notice of alpha. */
// biome-ignore format: a list
export const BLEND_MODES = [
  'replace', 'normal', 'add', 'multiply', 'screen', 'overlay', 'darken', 'lighten', 'color-dodge', 'color-burn',
  'hard-light', 'soft-light', 'difference', 'exclusion',
] as const;
export type BlendMode = (typeof BLEND_MODES)[number];

interface NodeOf<Kind, Input extends string> {
  kind: Kind;
  /** Names the node's place in the show. Feedback buffers belong to it, so they outlast an edit. */
  slot: string;
  /** The slots of earlier nodes. An input that is absent is black. */
  inputs: { [Name in Input]?: string };
}

/** Its inputs are the samplers of those names, such as `prev_layer`. */
export interface ShaderNode extends NodeOf<'shader', string> {
  /** The id of a loaded program. */
  program: number;
  /** An active uniform that is absent here keeps its initial value. */
  values: Record<string, number[]>;
}

export interface BlendNode extends NodeOf<'blend', 'under' | 'over'> {
  mode: BlendMode;
  opacity: number;
}

export const FITS = ['fit', 'fill', 'stretch'] as const;

/** A picture source, at the Frame's size. What it does not cover is transparent. */
export interface ClipNode extends NodeOf<'clip', never> {
  /** Its key in `sources`. */
  source: string;
  fit: (typeof FITS)[number];
  /** Lays it over black, which spares the lowest layer its blend. */
  overBlack: boolean;
}

/** Holds the first picture that it is given. */
export type FreezeNode = NodeOf<'freeze', 'picture'>;

/** The width of a character, in heights of a line. */
export const CODE_ADVANCE = 0.47;

export const CODE_COLOURS = {
  plain: [0.93, 0.94, 0.97],
  symbol: [0.72, 0.76, 0.84],
  comment: [0.6, 0.66, 0.74],
  keyword: [1.0, 0.53, 0.72],
  type: [0.36, 0.9, 0.8],
  call: [0.55, 0.76, 1.0],
  number: [1.0, 0.78, 0.4],
  string: [0.72, 0.9, 0.52],
  'number of line': [0.52, 0.56, 0.65],
};

/** Lays text over a picture. */
export interface CodeNode extends NodeOf<'code', 'picture'> {
  /** A texel for each character: its Latin-1 code, and its colour's index. A row's first has its length in blue, and in alpha whether it is lit. */
  page: DataTexture;
  /** In pixels. */
  lineHeight: number;
  /** The rows that have passed the top. */
  scroll: number;
  /** How brightly the lit rows shine. */
  glow: number;
}

/** Holds its picture to three flashes a second. */
export interface LimiterNode extends NodeOf<'limiter', 'picture'> {
  clock: number;
}

/** One step in making a picture. */
export type FrameNode = ShaderNode | ClipNode | BlendNode | FreezeNode | LimiterNode | CodeNode;

/** Where a video is to be. */
export interface PlayPosition {
  /** From its first picture. It counts on through the loops, in both directions. */
  seconds: number;
  /** Of those seconds to one of the clock. */
  rate: number;
  /** Nothing draws it yet, and this is where it will start. */
  idle?: boolean;
}

/** Without a position, a video follows the Frame's clock. */
export type FrameSource = PictureSpec & { position?: PlayPosition };

export function placeInLoop(time: number, length: number): number {
  if (length === Infinity) return Math.max(0, time);
  return time < 0 ? ((time % length) + length) % length : time % length;
}

/** All that a renderer needs to draw one picture. */
export interface Frame {
  /** Seconds on the show's clock, which never jumps. */
  clock: number;
  /** The size that layers are drawn at. */
  size: Size;
  /** Drawn in order. The last one makes the picture. */
  nodes: FrameNode[];
  /** The slot that holds all the layers mixed, which the next frame may read as `backbuffer`. */
  mix?: string;
  backbuffer: boolean;
  /** These two are by the name of the sampler that reads them. A source is open only while it is named. */
  textures: Record<string, DataTexture>;
  sources: Record<string, FrameSource>;
  /** How many times `clear` has been sent. A change empties the feedback buffers. */
  clears: number;
}
