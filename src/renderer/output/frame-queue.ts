import { type ChannelOrder, frameBytes } from '../../media/output/sink.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Target } from '../gpu/texture.ts';
import { PixelBuffer, type PixelLayout } from './pixel-buffer.ts';
import type { Writer } from './writer.ts';

/** Two frames are with the GPU while another is being written, however large they are. */
const MIN_FRAMES = 3;

export interface QueueOptions {
  order: ChannelOrder | 'rgba';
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
  /** Oldest first. Each waits for its fence, so that mapping it does not wait for the GPU. */
  private readonly copying: { buffer: PixelBuffer; number: number }[] = [];
  /** Software GL converts on the CPU in any case, and sooner than the writer would. */
  private readonly layout: PixelLayout;

  constructor(
    private readonly gpu: Gpu,
    private readonly writer: Writer,
    private readonly options: QueueOptions,
  ) {
    const { order } = options;
    this.layout = gpu.driver.software || order === 'rgba' ? order : `${order}a`;
  }

  hasRoom(size: Size): boolean {
    const { maxFrames, maxBytes } = this.options;
    while (this.copying[0]?.buffer.isReady) this.handOver();
    const limit = Math.max(MIN_FRAMES, Math.min(maxFrames, Math.floor(maxBytes / frameBytes(size))));
    return this.writing.size + this.copying.length < limit;
  }

  async waitForRoom(size: Size): Promise<void> {
    while (!this.hasRoom(size)) {
      if (this.writing.size === 0) this.handOver();
      await Promise.race(this.writing);
    }
  }

  push(picture: Target, number: number): void {
    const buffer = this.free.pop() ?? new PixelBuffer(this.gpu);
    buffer.read(picture, this.layout);
    this.copying.push({ buffer, number });
  }

  /** Hands the writer every frame, though that may wait for the GPU. */
  flush(): void {
    while (this.copying.length > 0) this.handOver();
  }

  /** Waits until every frame is written or has failed, then frees the buffers. */
  async drain(): Promise<void> {
    this.flush();
    await Promise.all(this.writing);
    for (const buffer of this.free.splice(0)) buffer.destroy();
  }

  private handOver(): void {
    const oldest = this.copying.shift();
    if (!oldest) return;
    const write = this.write(oldest.buffer, oldest.number)
      .catch((error) => {
        this.fault ??= error;
      })
      .finally(() => this.writing.delete(write));
    this.writing.add(write);
  }

  private async write(buffer: PixelBuffer, number: number): Promise<void> {
    const address = buffer.map();
    try {
      await this.writer.write(address, buffer.size, this.layout.length, number);
      this.written++;
    } finally {
      buffer.unmap();
      this.free.push(buffer);
    }
  }
}
