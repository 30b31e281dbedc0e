import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../errors.ts';
import { GL } from '../../native/constants.ts';
import { type Gl, outputOf } from '../../native/gl-functions.ts';
import type { Pointer } from '../../native/library.ts';
import type { Size } from '../../protocol/frame.ts';
import { Fence } from '../fence.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Target } from '../gpu/texture.ts';

const LAYOUTS = { rgb: GL.RGB, bgr: GL.BGR, rgba: GL.RGBA, bgra: GL.BGRA } as const;
/** The bytes of a pixel, one letter each. */
export type PixelLayout = keyof typeof LAYOUTS;

/** A pixel buffer object: the GPU copies a picture into it while we go on with the next. */
export class PixelBuffer {
  size: Size = { width: 0, height: 0 };
  bytes = 0;
  private readonly gl: Gl;
  private readonly name: number;
  private copied?: Fence;

  constructor({ gl }: Gpu) {
    this.gl = gl;
    this.name = outputOf((out) => gl.GenBuffers(1, out));
  }

  /** Whether `map` would return at once. */
  get isReady(): boolean {
    return this.copied?.isPassed ?? true;
  }

  async whenReady(): Promise<void> {
    while (!this.isReady) await delay(1);
  }

  /** A GPU copies four bytes a pixel by itself. For three, most drivers stop and have the CPU convert them. */
  read(picture: Target, layout: PixelLayout): void {
    const { gl } = this;
    const { width, height } = picture;
    const bytes = width * height * layout.length;
    picture.bindForReading();
    this.whileBound(() => {
      if (bytes !== this.bytes) gl.BufferData(GL.PIXEL_PACK_BUFFER, bytes, null, GL.STREAM_READ);
      gl.ReadPixels(0, 0, width, height, LAYOUTS[layout], GL.UNSIGNED_BYTE, null);
    });
    this.copied?.destroy();
    this.copied = new Fence(gl);
    this.size = { width, height };
    this.bytes = bytes;
  }

  /** Waits for the copy. The address holds until `unmap`. */
  map(): Pointer {
    const { gl, size, bytes } = this;
    const address = this.whileBound(() => gl.MapBufferRange(GL.PIXEL_PACK_BUFFER, 0, bytes, GL.MAP_READ_BIT));
    if (address) return address;
    throw new UserError(`There is no memory to read back ${size.width}x${size.height}. Use a smaller size.`);
  }

  unmap(): void {
    this.whileBound(() => this.gl.UnmapBuffer(GL.PIXEL_PACK_BUFFER));
  }

  destroy(): void {
    this.copied?.destroy();
    this.gl.DeleteBuffers(1, Uint32Array.of(this.name));
  }

  /** A buffer left bound would turn the pointers of other reads into offsets. */
  private whileBound<Result>(work: () => Result): Result {
    this.gl.BindBuffer(GL.PIXEL_PACK_BUFFER, this.name);
    const result = work();
    this.gl.BindBuffer(GL.PIXEL_PACK_BUFFER, 0);
    return result;
  }
}
