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

export interface LayerFrame {
  /** Names the layer's place in the show. Feedback buffers belong to it, so they outlast an edit. */
  slot: string;
  /** The id of a loaded program. Without one the layer passes its input through. */
  program?: number;
  /** An active uniform that is absent here keeps its initial value. */
  values: Record<string, number[]>;
}

export interface SceneFrame {
  layers: LayerFrame[];
  /** Its share of a crossfade. The weights of a frame add up to 1. */
  weight: number;
}

/** All that a renderer needs to draw one picture. */
export interface Frame {
  /** Seconds on the show's clock, which never jumps. Video textures follow it in a render. */
  clock: number;
  /** The size that layers are drawn at. */
  size: Size;
  /** Mixed, then handed to the first of `layers` as `prev_layer`. */
  scenes: SceneFrame[];
  layers: LayerFrame[];
  textures: Record<string, DataTexture>;
  backbuffer: boolean;
  blackout: boolean;
  camera: boolean;
  sony: boolean;
  /** How many times `clear` has been sent. A change empties the feedback buffers. */
  clears: number;
}
