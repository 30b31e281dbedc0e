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

/** Holds the first picture that it is given. */
export type FreezeNode = NodeOf<'freeze', 'picture'>;

/** One step in making a picture. */
export type FrameNode = ShaderNode | BlendNode | FreezeNode;

/** All that a renderer needs to draw one picture. */
export interface Frame {
  /** Seconds on the show's clock, which never jumps. Video textures follow it in a render. */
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
  sources: Record<string, PictureSpec>;
  /** How many times `clear` has been sent. A change empties the feedback buffers. */
  clears: number;
}
