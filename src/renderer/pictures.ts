import type { Say } from '../errors.ts';
import type { PictureSpec } from '../media/input/open.ts';
import type { PictureSource } from '../media/types.ts';
import type { Gpu } from './gpu/gpu.ts';
import { type Texture, Upload } from './gpu/texture.ts';

interface OpenPicture {
  source: PictureSource;
  texture?: Upload;
}

/** The open cameras, images and videos, each with the texture that holds its newest picture. */
export class Pictures {
  private readonly open = new Map<string, OpenPicture>();
  private readonly gpu: Gpu;
  private readonly live: boolean;
  private readonly warn: Say;

  constructor(gpu: Gpu, live: boolean, warn: Say) {
    this.gpu = gpu;
    this.live = live;
    this.warn = warn;
  }

  /** Opens the sources that are new, by key, and closes those that are no longer wanted. */
  async keep(wanted: Map<string, PictureSpec>): Promise<void> {
    for (const [key, { source, texture }] of this.open) {
      if (wanted.has(key)) continue;
      source.close();
      texture?.destroy();
      this.open.delete(key);
    }
    if (wanted.size === this.open.size) return;
    // Most shows have no pictures, and start sooner without this.
    const { openPicture } = await import('../media/input/open.ts');
    const context = { maxSide: this.gpu.driver.maxSide, live: this.live, warn: this.warn };
    for (const [key, spec] of wanted) {
      if (!this.open.has(key)) this.open.set(key, { source: openPicture(spec, context) });
    }
  }

  /** In a render, waits until every source has its picture for that time. */
  async seek(clock: number): Promise<void> {
    await Promise.all(
      [...this.open.values()].map(async (picture) => {
        await picture.source.seek(clock);
        this.upload(picture);
      }),
    );
  }

  /** Uploads whatever has arrived. */
  update(): void {
    for (const picture of this.open.values()) this.upload(picture);
  }

  texture(key: string): Texture | undefined {
    return this.open.get(key)?.texture;
  }

  isRaw(key: string): boolean {
    return this.open.get(key)?.source.raw ?? false;
  }

  private upload(picture: OpenPicture): void {
    const next = picture.source.take();
    if (!next) return;
    const { width, height, pixels } = next;
    picture.texture = Upload.refill(this.gpu, picture.texture, { width, height, channels: 4, data: pixels });
  }
}
