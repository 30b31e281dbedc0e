import type { PixelFormat, Size } from '../protocol/frame.ts';
import type { Gpu } from './gpu/gpu.ts';
import { fitTarget, type Holding, sameSize, Target } from './gpu/texture.ts';

export interface BufferShape {
  size: Size;
  format: PixelFormat;
  anchored?: boolean;
  holding?: Holding;
}

/** A picture that lasts from frame to frame, and can be read while its next one is drawn. */
export class LayerBuffer {
  /** The last finished picture. */
  front: Target;
  private back?: Target;
  private readonly gpu: Gpu;

  constructor(gpu: Gpu, { size, format, holding }: BufferShape) {
    this.gpu = gpu;
    this.front = new Target(gpu, size, format, holding).clear();
  }

  /** Takes a new shape, and carries the picture over. */
  fit({ size, format, anchored = false, holding = 'texture' }: BufferShape): void {
    const old = this.front;
    if (sameSize(old, size) && old.format === format && old.holding === holding) return;
    this.front = new Target(this.gpu, size, format, holding).clear();
    old.copyTo(this.front, { crop: anchored });
    old.destroy();
  }

  /** Makes the spare picture the front, to be drawn into. The old front stays whole until the next swap. */
  swap(keepPicture = false): void {
    [this.front, this.back] = [fitTarget(this.gpu, this.back, this.front, this.front.format), this.front];
    if (keepPicture) this.back.copyTo(this.front);
  }

  destroy(): void {
    this.front.destroy();
    this.back?.destroy();
  }
}
