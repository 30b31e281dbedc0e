import { GL } from '../../native/constants.ts';
import { outputOf } from '../../native/gl-functions.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Gpu } from './gpu.ts';
import type { Target } from './texture.ts';

export interface LayeredShape extends Size {
  kind: 'cube' | 'volume';
  /** A volume's slices. A cube map has 1. */
  depth: number;
  halfFloat?: boolean;
}

/** A cube map or a volume. Its faces or slices are copied from flat pictures. */
export class LayeredTexture implements Size {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  private readonly gpu: Gpu;
  private readonly target: number;
  private readonly name: number;
  private isMipmapped = false;

  constructor(gpu: Gpu, { kind, width, height, depth, halfFloat }: LayeredShape) {
    const { gl } = gpu;
    this.gpu = gpu;
    this.width = width;
    this.height = height;
    this.depth = depth;
    this.target = kind === 'cube' ? GL.TEXTURE_CUBE_MAP : GL.TEXTURE_3D;
    this.name = gpu.context.createTexture().name;
    this.bind(false);
    const storage = halfFloat ? GL.RGBA16F : GL.RGBA8;
    const empty = [0, GL.RGBA, GL.UNSIGNED_BYTE, null] as const;
    if (kind === 'volume') gl.TexImage3D(GL.TEXTURE_3D, 0, storage, width, height, depth, ...empty);
    for (let face = 0; kind === 'cube' && face < 6; face++) {
      gl.TexImage2D(GL.TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, storage, width, height, ...empty);
    }
    // WebGL 2 always filters across the edges of faces.
    gl.Enable(GL.TEXTURE_CUBE_MAP_SEAMLESS);
  }

  static maxVolumeSide({ gl }: Gpu): number {
    return outputOf((out) => gl.GetIntegerv(GL.MAX_3D_TEXTURE_SIZE, out));
  }

  /** Fills a face or a slice from the part of `source` that begins at (x, y). */
  copy(layer: number, source: Target, x = 0, y = 0): void {
    const { gl } = this.gpu;
    const part = [x, y, this.width, this.height] as const;
    source.bindForReading();
    this.bind(false);
    if (this.target === GL.TEXTURE_3D) gl.CopyTexSubImage3D(GL.TEXTURE_3D, 0, 0, 0, layer, ...part);
    else gl.CopyTexSubImage2D(GL.TEXTURE_CUBE_MAP_POSITIVE_X + layer, 0, 0, 0, ...part);
    this.isMipmapped = false;
  }

  /** Binds to the active unit. */
  bind(mipmaps: boolean): void {
    this.gpu.gl.BindTexture(this.target, this.name);
    if (!mipmaps || this.isMipmapped) return;
    this.gpu.gl.GenerateMipmap(this.target);
    this.isMipmapped = true;
  }

  destroy(): void {
    this.gpu.context.deleteTexture({ name: this.name });
  }
}
