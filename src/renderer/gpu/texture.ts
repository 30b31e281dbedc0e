import type { Framebuffer2D, Texture2D, Texture2DOptions } from 'regl';
import { UserError } from '../../errors.ts';
import { GL } from '../../native/constants.ts';
import { outputOf } from '../../native/gl-functions.ts';
import type { DataTexture, PixelFormat, Size } from '../../protocol/frame.ts';
import type { Gpu } from './gpu.ts';

type Storage = Pick<Texture2DOptions, 'format' | 'type'>;

// regl takes the packed types, though its declarations omit them.
const STORAGE = {
  RGB888: { format: 'rgb', type: 'uint8' },
  RGBA8888: { format: 'rgba', type: 'uint8' },
  RGB565: { format: 'rgb', type: 'rgb565' },
  RGBA4444: { format: 'rgba', type: 'rgba4' },
  RGBA16F: { format: 'rgba', type: 'half float' },
  RGBA32F: { format: 'rgba', type: 'float' },
} as Record<PixelFormat, object> as Record<PixelFormat, Storage>;

let lastVersion = 0;

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

/** A 2D texture. Its contents are undefined until it is written. */
export class Texture implements Size {
  readonly width: number;
  readonly height: number;
  /** Unique to this texture and these contents, so that work on an unchanged input can be skipped. */
  version = ++lastVersion;
  readonly texture: Texture2D;
  protected readonly gpu: Gpu;
  private readonly name: number;
  private mipmapped = 0;

  constructor(gpu: Gpu, { width, height }: Size, storage: Storage) {
    const { maxSide } = gpu.driver;
    if (width > maxSide || height > maxSide) {
      throw new UserError(
        `${width}x${height} is more than this GPU can draw. Keep each side within ${maxSide}.`,
      );
    }
    this.gpu = gpu;
    this.width = width;
    this.height = height;
    this.texture = gpu.regl.texture({ width, height, min: 'linear', mag: 'linear', ...storage });
    this.name = gpu.context.latest.texture;
  }

  /** Marks the contents as changed. */
  touch(): void {
    this.version = ++lastVersion;
  }

  /** Binds to the active unit. */
  bind(mipmaps: boolean): void {
    this.gpu.gl.BindTexture(GL.TEXTURE_2D, this.name);
    if (!mipmaps || this.mipmapped === this.version) return;
    this.gpu.gl.GenerateMipmap(GL.TEXTURE_2D);
    this.mipmapped = this.version;
  }

  destroy(): void {
    this.texture.destroy();
  }
}

/** A texture filled from memory. */
export class Upload extends Texture {
  private readonly storage: Storage;
  private data: DataTexture['data'];
  private line?: { name: number; version: number };

  constructor(gpu: Gpu, source: DataTexture) {
    const storage = storageOf(source);
    super(gpu, source, storage);
    this.storage = storage;
    this.data = source.data;
    this.write(source);
  }

  /** Writes into `texture` where the data fits it, and replaces it where not. */
  static refill(gpu: Gpu, texture: Upload | undefined, source: DataTexture): Upload {
    const { format, type } = storageOf(source);
    if (
      texture &&
      sameSize(texture, source) &&
      texture.storage.format === format &&
      texture.storage.type === type
    ) {
      texture.write(source);
      return texture;
    }
    texture?.destroy();
    return new Upload(gpu, source);
  }

  /** Binds the first row to the active unit as a 1D texture, which regl lacks. */
  bindAsLine(): void {
    const { gl } = this.gpu;
    this.line ??= { name: outputOf((out) => gl.GenTextures(1, out)), version: 0 };
    gl.BindTexture(GL.TEXTURE_1D, this.line.name);
    if (this.line.version === this.version) return;
    this.line.version = this.version;
    const [storage, format] = this.storage.format === 'rgba' ? [GL.RGBA32F, GL.RGBA] : [GL.R32F, GL.RED];
    const type = this.data instanceof Float32Array ? GL.FLOAT : GL.UNSIGNED_BYTE;
    gl.TexImage1D(GL.TEXTURE_1D, 0, storage, this.width, 0, format, type, this.data);
  }

  override destroy(): void {
    if (this.line) this.gpu.gl.DeleteTextures(1, Uint32Array.of(this.line.name));
    super.destroy();
  }

  private write({ width, height, channels, data }: DataTexture): void {
    // The driver would read past the end of a short array.
    if (data.length < width * height * channels)
      throw new Error('a texture has too little data for its size');
    this.texture.subimage({ width, height, data });
    this.data = data;
    this.touch();
  }
}

function storageOf({ channels, data }: DataTexture): Storage {
  return {
    format: channels === 1 ? 'luminance' : 'rgba',
    type: data instanceof Float32Array ? 'float' : 'uint8',
  };
}

export interface CopyOptions {
  filter?: 'nearest' | 'linear';
  /** Pixel for pixel from the bottom left corner, and not stretched. */
  crop?: boolean;
}

/**
 * How a picture is held. One that is `likeWindow` may be upside down, and one `inWindow` is the window's
 * own buffer, which software GL keeps through a swap. Both can be copied and read back, but not sampled.
 */
export type Holding = 'texture' | 'likeWindow' | 'inWindow';

/** A texture that can be drawn into and read back. */
export class Target extends Texture {
  readonly format: PixelFormat;
  readonly holding: Holding;
  readonly framebuffer: Framebuffer2D;
  private readonly framebufferName: number;

  constructor(gpu: Gpu, size: Size, format: PixelFormat = 'RGBA8888', holding: Holding = 'texture') {
    super(gpu, size, STORAGE[format]);
    const { gl } = gpu;
    this.format = format;
    this.holding = holding;
    const likeWindow = gpu.matchesWindow && format === 'RGBA8888';
    if (likeWindow) {
      // All of them, because software GL compiles a shader anew for each layout that it meets.
      this.bind(false);
      gl.TexImage2D(GL.TEXTURE_2D, 0, GL.RGBA, size.width, size.height, 0, GL.BGRA, GL.UNSIGNED_BYTE, null);
    }
    this.framebuffer = gpu.regl.framebuffer({ color: this.texture, depth: false, stencil: false });
    const handle = gpu.context.latest.framebuffer;
    if (holding === 'inWindow') {
      gl.DeleteFramebuffers(1, Uint32Array.of(handle.name));
      handle.name = 0;
    }
    this.framebufferName = handle.name;
    if (likeWindow && holding === 'likeWindow') {
      this.bindForReading();
      gl.FramebufferParameteri(GL.READ_FRAMEBUFFER, GL.FRAMEBUFFER_FLIP_Y_MESA, 1);
    }
  }

  clear(alpha = 0): this {
    this.gpu.regl.clear({ color: [0, 0, 0, alpha], framebuffer: this.framebuffer });
    this.touch();
    return this;
  }

  /** Makes this what `ReadPixels` reads, until the next draw. */
  bindForReading(): void {
    this.gpu.gl.BindFramebuffer(GL.READ_FRAMEBUFFER, this.framebufferName);
  }

  /** RGBA bytes, bottom row first. Waits for the GPU. */
  read(): Uint8Array {
    const pixels = new Uint8Array(this.width * this.height * 4);
    this.bindForReading();
    this.gpu.gl.ReadPixels(0, 0, this.width, this.height, GL.RGBA, GL.UNSIGNED_BYTE, pixels);
    return pixels;
  }

  /** Copies into another target, or, given only a size, into the window. */
  copyTo(destination: Target | Size, { filter = 'linear', crop = false }: CopyOptions = {}): void {
    const { gl } = this.gpu;
    const target = destination instanceof Target ? destination : undefined;
    const { width, height } = crop ? this : destination;
    const mode = filter === 'linear' && !sameSize(this, { width, height }) ? GL.LINEAR : GL.NEAREST;
    // regl remembers what it bound.
    const bound = this.gpu.context.boundFramebuffer?.name ?? 0;
    this.bindForReading();
    gl.BindFramebuffer(GL.DRAW_FRAMEBUFFER, target?.framebufferName ?? 0);
    gl.BlitFramebuffer(0, 0, this.width, this.height, 0, 0, width, height, GL.COLOR_BUFFER_BIT, mode);
    gl.BindFramebuffer(GL.DRAW_FRAMEBUFFER, bound);
    target?.touch();
  }

  override destroy(): void {
    this.framebuffer.destroy();
    super.destroy();
  }
}

/** `target` itself if it has that size and format, or else a new one in its place. */
export function fitTarget(
  gpu: Gpu,
  target: Target | undefined,
  size: Size,
  format: PixelFormat = 'RGBA8888',
): Target {
  if (target && sameSize(target, size) && target.format === format) return target;
  target?.destroy();
  return new Target(gpu, size, format);
}
