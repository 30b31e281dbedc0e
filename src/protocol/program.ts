/** A layer as a renderer runs it, whatever dialect it was written in. */
export interface Program {
  /** Drawn in order. The last one makes the layer's picture, and also fills its target if it has one. */
  passes: Pass[];
  /** Kept, by name, from one version of a layer to the next. */
  buffers: Record<string, BufferSpec>;
}

export interface Pass {
  /** Whole GLSL sources. There are no attributes: the vertex shader works from gl_VertexID. */
  vertex: string;
  fragment: string;
  /** Without it, three vertices make one triangle. With it, the target is cleared first. */
  geometry?: Geometry;
  /** The buffer drawn into. A pass that reads its own target gets the last finished picture. */
  target?: string;
  /**
   * Uniforms that the renderer fills. Without an entry, a sampler reads the named texture of its own
   * name, `resolution` is the size of the pass, and `NAME_resolution` the size of what NAME reads.
   */
  bindings: Record<string, UniformBinding>;
}

export interface Geometry {
  primitive:
    | 'points'
    | 'lines'
    | 'line strip'
    | 'line loop'
    | 'triangles'
    | 'triangle strip'
    | 'triangle fan';
  count: number;
  /** Lays each fragment over what is there, or adds it, weighted by its alpha. */
  blend?: 'over' | 'add';
}

export interface BufferSpec {
  format: 'RGBA8888' | 'RGBA16F' | 'RGBA32F';
  /** In pixels; the picture's own where absent. */
  width?: SizeExpression;
  height?: SizeExpression;
  /** Emptied before each frame. */
  transient?: boolean;
  /** A pixel that its pass discards keeps what it held, and is not emptied. */
  retains?: boolean;
  /** At a change of size each pixel stays where it is, as stored data needs, and is not stretched. */
  anchored?: boolean;
}

/** A variable is WIDTH, HEIGHT, or one of the layer's values. */
export type SizeExpression =
  number | { variable: string } | { operator: SizeOperator; args: SizeExpression[] };
export type SizeOperator =
  '+' | '-' | '*' | '/' | '%' | 'floor' | 'ceil' | 'round' | 'abs' | 'sqrt' | 'pow' | 'min' | 'max';

export type UniformBinding =
  /** The sampler defaults to the texture's own. `flip` turns it upside down, and with `red` it reads (r, 0, 0, 1). */
  | { kind: 'texture'; texture: SampledRef; sampler?: TextureSampler; flip?: boolean; red?: boolean }
  /** (width, height, depth), one array element for each entry. `pass` is what is being drawn into. */
  | { kind: 'size'; of: (SampledRef | 'pass')[] }
  | { kind: 'video'; of: TextureRef; fact: VideoFact }
  | { kind: 'constant'; value: number[] }
  /** Left to the engine, whatever its name. */
  | { kind: 'input' }
  /** An array of R32UI images the size of the picture: the set emptied for this frame, or last frame's. */
  | { kind: 'images'; set: 'current' | 'previous' };

/** How long a video is, and where the picture that is shown stands in it. */
export type VideoFact = 'duration' | 'time' | 'totalFrames' | 'currentFrame' | 'fps';

export type TextureRef =
  /** `prev_layer`, `backbuffer`, `video`, `sony`, a `--texture`, a data texture or `stock:NAME`; else black. */
  | { kind: 'named'; name: string }
  | { kind: 'buffer'; name: string }
  /** The layer's own picture of the frame before, with or without `--backbuffer`. */
  | { kind: 'self' }
  /** An image or a video, by absolute path. A video plays at `speed` times its own rate. */
  | { kind: 'file'; path: string; speed?: number };

/** The key of a file's source, which tells its speeds apart. No path holds a NUL. */
export function fileKey({ path, speed = 1 }: { path: string; speed?: number }): string {
  return speed === 1 ? path : `${path}\0${speed}`;
}

/** A cube map or a volume that is made of flat pictures, each turned upside down first by `flip`. */
export type LayeredRef =
  /**
   * Six pictures, from +X to -Z. Or one, with the faces in a grid or a cross, or else a panorama.
   * A buffer has them in a column, and laid out as GL holds them.
   */
  | { kind: 'cube'; of: [TextureRef, ...TextureRef[]]; flip?: boolean }
  /** One picture, with square slices in a row or a column. */
  | { kind: 'volume'; of: [TextureRef]; flip?: boolean };

export type SampledRef = TextureRef | LayeredRef;

export interface Sampler {
  filter: 'nearest' | 'linear' | 'mipmap';
  wrap: 'clamp' | 'repeat' | 'mirror';
}

export interface TextureSampler extends Sampler {
  /** For a picture that is drawn larger than it is, where that differs from `filter`. */
  magnify?: Sampler['filter'];
}

/** A uniform that the linked program really uses, and that the engine is to give a value. */
export interface ActiveUniform {
  name: string;
  scalar: 'float' | 'int' | 'uint' | 'bool';
  /** 1 to 4, or a matrix's count. */
  components: number;
  /** 1 unless it is an array. */
  length: number;
  /** Its GLSL initialiser, or zeros: `components * length` numbers. */
  initial: number[];
}

/** What the driver said about a program that it refused. */
export interface DriverLog {
  pass: number;
  stage: 'vertex' | 'fragment' | 'link';
  log: string;
}

/** Put before a name of the author's that GLSL has since taken. A uniform is known without it. */
export const RENAMED = 'glisten_renamed_';
