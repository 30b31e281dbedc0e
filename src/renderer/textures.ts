import type { PictureSpec } from '../media/types.ts';
import type { DataTexture, Frame, Size } from '../protocol/frame.ts';
import type { PictureSettings } from '../protocol/messages.ts';
import type { Sampler, TextureRef } from '../protocol/program.ts';
import type { Gpu } from './gpu/gpu.ts';
import { type Sampled, Shader } from './gpu/shader.ts';
import { fitTarget, sameSize, Target, type Texture, Upload } from './gpu/texture.ts';
import type { Pictures } from './pictures.ts';
import { stockTexture } from './stock-textures.ts';

export const SMOOTH: Sampler = { filter: 'linear', wrap: 'clamp' };
const TILED: Sampler = { filter: 'linear', wrap: 'repeat' };
const STOCK_PREFIX = 'stock:';

const USUAL_SIZES = new Map<string, Size>([
  ['video', { width: 640, height: 480 }],
  ['sony', { width: 640, height: 360 }],
]);

const FLIP = `#version 330 core
uniform sampler2D source;
in vec2 uv;
out vec4 colour;
void main() { colour = texture(source, vec2(uv.x, 1.0 - uv.y)); }`;

const bytesOf = ({ data }: DataTexture): Uint8Array =>
  new Uint8Array(data.buffer, data.byteOffset, data.byteLength);

/** The textures that all layers share: pictures from outside, the engine's data, and stand-ins. */
export class TextureLibrary {
  /** Stands in for a layer's picture, and `blackUpload` for any other. */
  readonly black: Target;
  private readonly blackUpload: Upload;
  private readonly gpu: Gpu;
  private readonly settings: PictureSettings;
  private readonly pictures: Pictures;
  private readonly data = new Map<string, { source: DataTexture; texture: Upload }>();
  private readonly stock = new Map<string, Upload>();
  private readonly flips = new Map<Texture, { target: Target; version: number; used: boolean }>();
  private flipShader?: Shader;

  constructor(gpu: Gpu, settings: PictureSettings, pictures: Pictures) {
    this.gpu = gpu;
    this.settings = settings;
    this.pictures = pictures;
    // Software GL compiles a shader anew for each layout, and for sizes that are powers of two. So a
    // stand-in is like the real picture in both, and the audition's work serves the stage.
    this.black = new Target(gpu, { width: 3, height: 3 }, settings.format).clear(1);
    const data = Uint8Array.from({ length: 3 * 3 * 4 }, (_, index) => (index % 4 === 3 ? 255 : 0));
    this.blackUpload = new Upload(gpu, { width: 3, height: 3, channels: 4, data });
  }

  /** Opens the pictures that the frame's switches and the loaded programs call for, and no others. */
  openPictures({ camera, sony }: Pick<Frame, 'camera' | 'sony'>, files: string[]): Promise<void> {
    const { settings } = this;
    const wanted = new Map<string, PictureSpec>();
    for (const path of [...Object.values(settings.textures), ...files])
      wanted.set(path, { kind: 'file', path });
    if (camera) wanted.set('video', { kind: 'camera', ...settings.camera });
    if (sony && settings.sonyUrl) wanted.set('sony', { kind: 'sony', url: settings.sonyUrl });
    return this.pictures.keep(wanted);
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
    for (const [source, flip] of this.flips) {
      if (!flip.used) {
        flip.target.destroy();
        this.flips.delete(source);
      }
      flip.used = false;
    }
  }

  find(ref: Extract<TextureRef, { kind: 'named' | 'file' }>): Partial<Sampled> {
    if (ref.kind === 'file') return { texture: this.pictures.texture(ref.path), sampler: TILED };
    const { name } = ref;
    const path = Object.hasOwn(this.settings.textures, name) ? this.settings.textures[name] : undefined;
    if (path !== undefined) return this.find({ kind: 'file', path });
    if (name.startsWith(STOCK_PREFIX)) return { texture: this.stocked(name), sampler: TILED };
    // Raw YUV alternates U and V by column, and blending the two gives neither.
    const raw = name === 'video' && this.settings.camera.yuv;
    const texture = this.data.get(name)?.texture ?? this.pictures.texture(name);
    return { texture, sampler: raw ? { filter: 'nearest', wrap: 'clamp' } : SMOOTH };
  }

  blackFor(ref: TextureRef): Texture {
    const isLayer = ref.kind === 'named' && (ref.name === 'prev_layer' || ref.name === 'backbuffer');
    return isLayer ? this.black : this.blackUpload;
  }

  usualSize(name: string): Size | undefined {
    return USUAL_SIZES.get(name);
  }

  /** An upside-down copy. */
  flipped(texture: Texture): Texture {
    const old = this.flips.get(texture);
    const target = fitTarget(this.gpu, old?.target, texture);
    if (old?.version !== texture.version) {
      this.flipShader ??= new Shader(this.gpu, { fragment: FLIP });
      const sampler: Sampler = { filter: 'nearest', wrap: 'clamp' };
      this.flipShader.draw({ into: target, textures: { source: { texture, sampler } } });
    }
    this.flips.set(texture, { target, version: texture.version, used: true });
    return target;
  }

  private stocked(name: string): Texture | undefined {
    if (!this.stock.has(name)) {
      const source = stockTexture(name.slice(STOCK_PREFIX.length));
      if (source) this.stock.set(name, new Upload(this.gpu, source));
    }
    return this.stock.get(name);
  }
}
