import type { Say } from '../errors.ts';
import type { Frame, PixelFormat } from '../protocol/frame.ts';
import type { PictureSettings, ProgramUse, ReplyOf, Role } from '../protocol/messages.ts';
import { fileKey, type Program } from '../protocol/program.ts';
import type { Gpu } from './gpu/gpu.ts';
import { destroyProgram, type LinkedProgram, linkProgram } from './layer-program.ts';
import { Pictures } from './pictures.ts';
import { TextureLibrary } from './textures.ts';

const PREVIEW_LINGER_MS = 1000;

/** What a renderer draws with: the GPU, the loaded programs and the shared textures. */
export class Resources {
  readonly gpu: Gpu;
  readonly settings: PictureSettings;
  readonly textures: TextureLibrary;
  readonly pictures: Pictures;
  /** As in glslr, the small formats are for `prev_layer` alone. The float ones also serve feedback. */
  readonly finalFormat: PixelFormat;
  /** The passes of layers drawn so far. */
  draws = 0;
  /** When the flash limiter last changed a picture, by `performance.now`. */
  limitedAt = Number.NEGATIVE_INFINITY;
  readonly role: Role;
  private readonly programs = new Map<number, LinkedProgram>();
  private closing?: NodeJS.Timeout;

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
    return { use: { ...linked.use, files: this.filesOf(linked) } };
  }

  drop(id: number): void {
    const program = this.programs.get(id);
    if (program) destroyProgram(program);
    this.programs.delete(id);
  }

  program(id: number | undefined): LinkedProgram | undefined {
    return id === undefined ? undefined : this.programs.get(id);
  }

  async measure(path: string): Promise<ReplyOf<'measure'>> {
    const { measureFile } = await import('../media/input/load-file.ts');
    return measureFile(path, this.gpu.driver.maxSide);
  }

  /** Brings the pictures from outside up to a frame. The stage does not wait for them. */
  async fetchPictures({ sources, clock }: Frame): Promise<void> {
    const { pictures, role } = this;
    if (role === 'stage') {
      // Any save may come to read a `--texture`.
      const position = { seconds: 0, rate: 0, idle: true };
      const given = Object.values(this.settings.textures).filter((path) => !Object.hasOwn(sources, path));
      await pictures.keep(
        { ...sources, ...Object.fromEntries(given.map((path) => [path, { kind: 'file', path, position }])) },
        clock,
      );
      return pictures.update();
    }
    await pictures.keep(sources, clock);
    if (role === 'worker') return pictures.seek();
    // A preview goes without what is broken, and its decoders do not outlast it for long.
    clearTimeout(this.closing);
    await pictures.seek().catch(() => {});
    this.closing = setTimeout(() => this.close(), PREVIEW_LINGER_MS).unref();
  }

  close(): void {
    void this.pictures.keep({});
  }

  private filesOf({ textures }: LinkedProgram): ProgramUse['files'] {
    const given = new Map(Object.entries(this.settings.textures));
    const files = textures.flatMap((ref) => {
      if (ref.kind === 'file') return { key: fileKey(ref), path: ref.path, speed: ref.speed ?? 1 };
      const path = ref.kind === 'named' ? given.get(ref.name) : undefined;
      return path === undefined ? [] : { key: path, path };
    });
    return [...new Map(files.map((file) => [file.key, file])).values()];
  }
}
