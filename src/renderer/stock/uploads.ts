import { Worker } from 'node:worker_threads';
import { bundled } from '../../paths.ts';
import type { DataTexture } from '../../protocol/frame.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { Upload } from '../gpu/texture.ts';
import { STOCK, stockTexture } from './index.ts';

/** The stand-ins that have been asked for, on the GPU. */
export class StockUploads {
  private readonly uploads = new Map<string, Upload>();
  private readonly gpu: Gpu;
  private readonly live: boolean;

  /** A `live` renderer can't wait, so there a large one is a flat colour until a thread has painted it. */
  constructor(gpu: Gpu, live: boolean) {
    this.gpu = gpu;
    this.live = live;
  }

  texture(name: string): Upload | undefined {
    if (!this.uploads.has(name)) this.store(name, this.begin(name));
    return this.uploads.get(name);
  }

  private begin(name: string): DataTexture | undefined {
    const stock = STOCK.get(name);
    if (!this.live || !stock?.placeholder) return stockTexture(name);
    new Worker(bundled('dist', 'stock.js'), { workerData: name })
      .on('message', (painted: DataTexture) => this.store(name, painted))
      // The flat colour stays. The audition paints the same texture, and reports what is wrong.
      .on('error', () => {})
      .unref();
    const { width, height, placeholder } = stock;
    return {
      width,
      height,
      channels: 4,
      data: Buffer.alloc(width * height * 4, Uint8Array.from(placeholder)),
    };
  }

  private store(name: string, source: DataTexture | undefined): void {
    if (source) this.uploads.set(name, Upload.refill(this.gpu, this.uploads.get(name), source));
  }
}
