import type { PixelFormat, Size } from '../protocol/frame.ts';
import type { Gpu } from './gpu/gpu.ts';
import { fitTarget, sameSize, Target } from './gpu/texture.ts';

export interface BufferShape {
  size: Size;
  format: PixelFormat;
  anchored?: boolean;
  forWindow?: boolean;
}

/** A picture that lasts from frame to frame, and can be read while its next one is drawn. */
export class LayerBuffer {
  /** The last finished picture. */
  front: Target;
  private back?: Target;
  private readonly gpu: Gpu;

  constructor(gpu: Gpu, { size, format, forWindow }: BufferShape) {
    this.gpu = gpu;
    this.front = new Target(gpu, size, format, forWindow).clear();
  }

  /** Takes a new shape, and carries the picture over. */
  fit({ size, format, anchored = false, forWindow = false }: BufferShape): void {
    const old = this.front;
    if (sameSize(old, size) && old.format === format && old.forWindow === forWindow) return;
    this.front = new Target(this.gpu, size, format, forWindow).clear();
    old.copyTo(this.front, { crop: anchored });
    old.destroy();
  }

  /** Makes the spare picture the front, to be drawn into. The old front stays whole until the next swap. */
  swap(): void {
    [this.front, this.back] = [fitTarget(this.gpu, this.back, this.front, this.front.format), this.front];
  }

  destroy(): void {
    this.front.destroy();
    this.back?.destroy();
  }
}
