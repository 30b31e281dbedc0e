import { type ChannelOrder, frameBytes } from '../../media/output/sink.ts';
import type { Gl } from '../../native/gl-functions.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Target } from '../gpu/texture.ts';
import { PixelBuffer } from './pixel-buffer.ts';
import type { Writer } from './writer.ts';

/** One frame is being copied by the GPU while another is being written, however large they are. */
const MIN_FRAMES = 2;

export interface QueueOptions {
  order: ChannelOrder;
  /** The queue is full at whichever of these comes first. */
  maxFrames: number;
  maxBytes: number;
}

/** The bounded queue from the GPU to a writer. Pixels are copied once, into buffers that the writer reads. */
export class FrameQueue {
  written = 0;
  /** The first write that failed. */
  fault?: unknown;
  private readonly free: PixelBuffer[] = [];
  private readonly writing = new Set<Promise<void>>();
  /** Held back for a frame, so that mapping it does not wait for the GPU. */
  private newest?: { buffer: PixelBuffer; number: number };

  constructor(
    private readonly gl: Gl,
    private readonly writer: Writer,
    private readonly options: QueueOptions,
  ) {}

  hasRoom(size: Size): boolean {
    const { maxFrames, maxBytes } = this.options;
    const limit = Math.max(MIN_FRAMES, Math.min(maxFrames, Math.floor(maxBytes / frameBytes(size))));
    return this.writing.size + (this.newest ? 1 : 0) < limit;
  }

  async waitForRoom(size: Size): Promise<void> {
    while (!this.hasRoom(size)) await Promise.race(this.writing);
  }

  push(picture: Target, number: number): void {
    this.flush();
    const buffer = this.free.pop() ?? new PixelBuffer(this.gl);
    buffer.read(picture, this.options.order);
    this.newest = { buffer, number };
  }

  /** Hands the writer the frame that was held back. */
  flush(): void {
    if (!this.newest) return;
    const write = this.write(this.newest.buffer, this.newest.number)
      .catch((error) => {
        this.fault ??= error;
      })
      .finally(() => this.writing.delete(write));
    this.writing.add(write);
    this.newest = undefined;
  }

  /** Waits until every frame is written or has failed, then frees the buffers. */
  async drain(): Promise<void> {
    this.flush();
    await Promise.all(this.writing);
    for (const buffer of this.free.splice(0)) buffer.destroy();
  }

  private async write(buffer: PixelBuffer, number: number): Promise<void> {
    const address = buffer.map();
    try {
      await this.writer.write(address, buffer.size, number);
      this.written++;
    } finally {
      buffer.unmap();
      this.free.push(buffer);
    }
  }
}
