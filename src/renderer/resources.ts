import type { Say } from '../errors.ts';
import type { PictureSpec } from '../media/input/open.ts';
import type { Frame, PixelFormat } from '../protocol/frame.ts';
import type { PictureSettings, ReplyOf, Role } from '../protocol/messages.ts';
import type { Program } from '../protocol/program.ts';
import type { Gpu } from './gpu/gpu.ts';
import { destroyProgram, type LinkedProgram, linkProgram } from './layer-program.ts';
import { Pictures } from './pictures.ts';
import { TextureLibrary } from './textures.ts';

/** What a renderer draws with: the GPU, the loaded programs and the shared textures. */
export class Resources {
  readonly gpu: Gpu;
  readonly settings: PictureSettings;
  readonly textures: TextureLibrary;
  /** As in glslr, the small formats are for `prev_layer` alone. The float ones also serve feedback. */
  readonly finalFormat: PixelFormat;
  /** The passes of layers drawn so far. */
  draws = 0;
  /** When the flash limiter last changed a picture, by `performance.now`. */
  limitedAt = Number.NEGATIVE_INFINITY;
  readonly role: Role;
  private readonly pictures: Pictures;
  private readonly programs = new Map<number, LinkedProgram>();

  constructor(gpu: Gpu, role: Role, settings: PictureSettings, warn: Say) {
    this.gpu = gpu;
    this.role = role;
    this.settings = settings;
    this.finalFormat = settings.format.endsWith('F') ? settings.format : 'RGBA8888';
    this.pictures = new Pictures(gpu, role === 'stage', warn);
    this.textures = new TextureLibrary(gpu, settings, this.pictures, role === 'stage');
  }

  load(id: number, program: Program): ReplyOf<'load'> {
    const linked = linkProgram(this.gpu, program, Object.keys(this.settings.textures));
    if ('log' in linked) return { failure: linked };
    this.drop(id);
    this.programs.set(id, linked);
    return { use: linked.use };
  }

  drop(id: number): void {
    const program = this.programs.get(id);
    if (program) destroyProgram(program);
    this.programs.delete(id);
  }

  program(id: number | undefined): LinkedProgram | undefined {
    return id === undefined ? undefined : this.programs.get(id);
  }

  /** Brings the pictures from outside up to a frame. Only a worker waits for them. */
  async fetchPictures(frame: Frame): Promise<void> {
    // A camera can be open only once, and a trial needs no real pictures.
    if (this.role === 'audition') return;
    const refs = [...this.programs.values()].flatMap((program) => program.textures);
    const files = refs.flatMap((ref) => (ref.kind === 'file' ? [ref.path] : []));
    const wanted = new Map<string, PictureSpec>(Object.entries(frame.sources));
    for (const path of [...Object.values(this.settings.textures), ...files])
      wanted.set(path, { kind: 'file', path });
    await this.pictures.keep(wanted);
    if (this.role === 'worker') await this.pictures.seek(frame.clock);
    else this.pictures.update();
  }

  close(): void {
    void this.pictures.keep(new Map());
  }
}
