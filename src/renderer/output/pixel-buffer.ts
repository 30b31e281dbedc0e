import { UserError } from '../../errors.ts';
import { type ChannelOrder, frameBytes } from '../../media/output/sink.ts';
import { GL } from '../../native/constants.ts';
import { type Gl, outputOf } from '../../native/gl-functions.ts';
import type { Pointer } from '../../native/library.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Target } from '../gpu/texture.ts';

/** A pixel buffer object: the GPU copies a picture into it while we go on with the next. */
export class PixelBuffer {
  size: Size = { width: 0, height: 0 };
  private readonly name: number;

  constructor(private readonly gl: Gl) {
    this.name = outputOf((out) => gl.GenBuffers(1, out));
  }

  /** The driver reorders the channels several times as fast as a shader that packs them. */
  read(picture: Target, order: ChannelOrder): void {
    const { gl } = this;
    const { width, height } = picture;
    picture.bindForReading();
    this.whileBound(() => {
      const bytes = frameBytes(picture);
      if (bytes !== frameBytes(this.size)) gl.BufferData(GL.PIXEL_PACK_BUFFER, bytes, null, GL.STREAM_READ);
      gl.ReadPixels(0, 0, width, height, order === 'bgr' ? GL.BGR : GL.RGB, GL.UNSIGNED_BYTE, null);
    });
    gl.Flush();
    this.size = { width, height };
  }

  /** Waits for the copy. The address holds until `unmap`. */
  map(): Pointer {
    const { gl, size } = this;
    const address = this.whileBound(() =>
      gl.MapBufferRange(GL.PIXEL_PACK_BUFFER, 0, frameBytes(size), GL.MAP_READ_BIT),
    );
    if (address) return address;
    throw new UserError(`There is no memory to read back ${size.width}x${size.height}. Use a smaller size.`);
  }

  unmap(): void {
    this.whileBound(() => this.gl.UnmapBuffer(GL.PIXEL_PACK_BUFFER));
  }

  destroy(): void {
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
