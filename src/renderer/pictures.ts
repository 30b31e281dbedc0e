import type { Say } from '../errors.ts';
import type { PictureContext, PictureSource } from '../media/types.ts';
import type { Frame, FrameSource, PlayPosition } from '../protocol/frame.ts';
import type { VideoFact } from '../protocol/program.ts';
import { CodedPicture } from './coded-picture.ts';
import type { Gpu } from './gpu/gpu.ts';
import { type Texture, Upload } from './gpu/texture.ts';

/** The memory for the pictures of idle scenes, which lets a switch show them at once. */
export const READY_BYTES = 256 * 2 ** 20;

interface OpenPicture {
  /** What it was opened with. */
  spec: string;
  source: PictureSource;
  position: PlayPosition;
  /** Absent while it is idle. */
  texture?: Texture;
  /** One of these two owns the texture. */
  upload?: Upload;
  coded?: CodedPicture;
}

const specOf = ({ position: _, ...spec }: FrameSource): string => JSON.stringify(spec);

/** The open cameras, images and videos, each with the texture that holds its present picture. */
export class Pictures {
  private readonly open = new Map<string, OpenPicture>();
  /** What each source was found to hold while idle, so that one that is too large is not opened again. */
  private readonly sizes = new Map<string, number>();
  private readonly context: PictureContext;
  private named = 1;

  constructor(
    private readonly gpu: Gpu,
    live: boolean,
    warn: Say,
  ) {
    this.context = { maxSide: gpu.driver.maxSide, live, warn, allowance: () => READY_BYTES / this.named };
  }

  /** Opens the sources that are new, by key, and closes those that are no longer wanted. */
  async keep(sources: Frame['sources'], clock = 0): Promise<void> {
    const wanted = this.affordable(sources);
    for (const [key, picture] of this.open) {
      const source = wanted.get(key);
      if (source && specOf(source) === picture.spec) continue;
      picture.source.close();
      this.free(picture);
      this.open.delete(key);
    }
    // Most shows have no pictures, and start sooner without this.
    const opener = wanted.size > this.open.size ? await import('../media/input/open.ts') : undefined;
    for (const [key, source] of wanted) {
      // Before time zero a loop waits on its first picture.
      const { position = { seconds: Math.max(0, clock), rate: 1 }, ...spec } = source;
      const picture = this.open.get(key);
      if (picture) picture.position = position;
      else if (opener)
        this.open.set(key, {
          spec: specOf(source),
          position,
          source: opener.openPicture(spec, this.context),
        });
    }
  }

  /** In a render, waits until every source has its picture. Rejects with the first fault. */
  async seek(): Promise<void> {
    const seeks = [...this.open.values()].map(async (picture) => {
      await picture.source.seek(picture.position);
      this.upload(picture);
    });
    await Promise.allSettled(seeks);
    await Promise.all(seeks);
  }

  /** Live, uploads whatever is there. */
  update(): void {
    for (const picture of this.open.values()) {
      picture.source.follow?.(picture.position);
      if (picture.position.idle) this.free(picture);
      else this.upload(picture);
    }
  }

  texture(key: string): Texture | undefined {
    return this.open.get(key)?.texture;
  }

  factOf(key: string, fact: VideoFact): number | undefined {
    const playhead = this.open.get(key)?.source.playhead;
    if (!playhead) return undefined;
    const { seconds: time, duration, fps } = playhead;
    return {
      time,
      duration,
      fps,
      currentFrame: Math.round(time * fps),
      totalFrames: Math.round(duration * fps),
    }[fact];
  }

  isRaw(key: string): boolean {
    return this.open.get(key)?.source.raw ?? false;
  }

  isOpaque(key: string): boolean {
    return this.open.get(key)?.coded?.isOpaque ?? false;
  }

  /** All that play, and as many of the idle ones as fit. Those get ready one at a time, to spare the stage. */
  private affordable(sources: Frame['sources']): Map<string, FrameSource> {
    const named = Object.entries(sources);
    this.named = Math.max(1, named.length);
    for (const key of this.sizes.keys()) if (!Object.hasOwn(sources, key)) this.sizes.delete(key);
    let isBusy = [...this.open.values()].some(
      ({ position, source }) => position.idle && source.bytes === Infinity,
    );
    let total = 0;
    return new Map(
      named.filter(([key, { position }]) => {
        if (!position?.idle) return true;
        if (!this.context.live) return false;
        const bytes = this.open.get(key)?.source.bytes;
        if (bytes !== undefined && bytes < Infinity) this.sizes.set(key, bytes);
        const size = this.sizes.get(key) ?? 0;
        if (total + size > READY_BYTES || (isBusy && !this.open.has(key))) return false;
        total += size;
        isBusy ||= !this.open.has(key);
        return true;
      }),
    );
  }

  private upload(picture: OpenPicture): void {
    const next = picture.source.take();
    if (!next) return;
    const { width, height, pixels, coding } = next;
    const { raw = false } = picture.source;
    if (coding || raw) {
      if (picture.upload) this.free(picture);
      picture.coded ??= new CodedPicture(this.gpu, raw);
      picture.texture = picture.coded.convert(next);
    } else {
      if (picture.coded) this.free(picture);
      picture.upload = Upload.refill(this.gpu, picture.upload, { width, height, channels: 4, data: pixels });
      picture.texture = picture.upload;
    }
  }

  private free(picture: OpenPicture): void {
    picture.upload?.destroy();
    picture.coded?.destroy();
    picture.texture = picture.upload = picture.coded = undefined;
  }
}
