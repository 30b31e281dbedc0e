import { entryOf } from '../entry.ts';
import type { DataTexture, Frame, Size } from '../protocol/frame.ts';
import type { PictureSettings } from '../protocol/messages.ts';
import { fileKey, type Sampler, type TextureRef, type VideoFact } from '../protocol/program.ts';
import { Conversions } from './conversions.ts';
import type { Gpu } from './gpu/gpu.ts';
import { sameSize, Target, type Texture, Upload } from './gpu/texture.ts';
import type { Pictures } from './pictures.ts';
import { StockUploads } from './stock/uploads.ts';

export const SMOOTH: Sampler = { filter: 'linear', wrap: 'clamp' };
export const TILED: Sampler = { filter: 'linear', wrap: 'repeat' };
const STOCK_PREFIX = 'stock:';

const USUAL_SIZES = new Map<string, Size>([
  ['video', { width: 640, height: 480 }],
  ['sony', { width: 640, height: 360 }],
]);

/** A texture, if it is there, and the way that it is usually read. */
export interface Found {
  texture?: Texture;
  sampler?: Sampler;
}

const bytesOf = ({ data }: DataTexture): Uint8Array =>
  new Uint8Array(data.buffer, data.byteOffset, data.byteLength);

/** The textures that all layers share: pictures from outside, the engine's data, and stand-ins. */
export class TextureLibrary {
  /** Stands in for a layer's picture, and `blackUpload` for any other. */
  readonly black: Target;
  readonly conversions: Conversions;
  private readonly blackUpload: Upload;
  private readonly gpu: Gpu;
  private readonly settings: PictureSettings;
  private readonly pictures: Pictures;
  private readonly data = new Map<string, { source: DataTexture; texture: Upload }>();
  private readonly stock: StockUploads;

  constructor(gpu: Gpu, settings: PictureSettings, pictures: Pictures, live: boolean) {
    this.gpu = gpu;
    this.settings = settings;
    this.pictures = pictures;
    this.conversions = new Conversions(gpu);
    this.stock = new StockUploads(gpu, live);
    // Software GL compiles a shader anew for each layout, and for sizes that are powers of two. So a
    // stand-in is like the real picture in both, and the audition's work serves the stage.
    this.black = new Target(gpu, { width: 3, height: 3 }, settings.format).clear(1);
    const data = Uint8Array.from({ length: 3 * 3 * 4 }, (_, index) => (index % 4 === 3 ? 255 : 0));
    this.blackUpload = new Upload(gpu, { width: 3, height: 3, channels: 4, data });
  }

  /** Takes the engine's textures for the next draw. */
  update(textures: Frame['textures']): void {
    for (const [name, { texture }] of this.data) {
      if (Object.hasOwn(textures, name)) continue;
      texture.destroy();
      this.data.delete(name);
    }
    for (const [name, source] of Object.entries(textures)) {
      const old = this.data.get(name);
      if (old && sameSize(old.source, source) && Buffer.compare(bytesOf(old.source), bytesOf(source)) === 0)
        continue;
      this.data.set(name, { source, texture: Upload.refill(this.gpu, old?.texture, source) });
    }
    this.conversions.sweep();
  }

  find(ref: Extract<TextureRef, { kind: 'named' | 'file' }>): Found {
    if (ref.kind === 'file') return { texture: this.pictures.texture(fileKey(ref)), sampler: TILED };
    const { name } = ref;
    const path = entryOf(this.settings.textures, name);
    if (path !== undefined) return this.find({ kind: 'file', path });
    if (name.startsWith(STOCK_PREFIX))
      return { texture: this.stock.texture(name.slice(STOCK_PREFIX.length)), sampler: TILED };
    const texture = this.data.get(name)?.texture ?? this.pictures.texture(name);
    return { texture, sampler: this.pictures.isRaw(name) ? { filter: 'nearest', wrap: 'clamp' } : SMOOTH };
  }

  /** Undefined for all but a video or an animation. */
  factOf(ref: TextureRef, fact: VideoFact): number | undefined {
    if (ref.kind === 'file') return this.pictures.factOf(fileKey(ref), fact);
    if (ref.kind !== 'named') return undefined;
    const { textures } = this.settings;
    return this.pictures.factOf((Object.hasOwn(textures, ref.name) && textures[ref.name]) || ref.name, fact);
  }

  blackFor(ref: TextureRef): Texture {
    const isLayer = ref.kind === 'named' && (ref.name === 'prev_layer' || ref.name === 'backbuffer');
    return isLayer ? this.black : this.blackUpload;
  }

  usualSize(name: string): Size | undefined {
    return USUAL_SIZES.get(name);
  }
}
