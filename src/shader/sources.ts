import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { cubeFaces } from './cube-faces.ts';
import { decodeText } from './decode.ts';
import { errorIn } from './diagnostics.ts';
import { type SourceFile, sourceFile } from './glsl/tokens.ts';
import type { SourceContext } from './types.ts';

export const LYGIA_PATH = /(?<=^|\/)lygia\/.*/;
const BINARY_SIGN = /\0[^\0\s]/;

/** The files of one layer. Each is read once, so that all its passes see the same save. */
export class Sources {
  readonly context: SourceContext;
  private readonly files = new Map<string, SourceFile | undefined>();

  constructor(context: SourceContext) {
    this.context = context;
  }

  /** The text of the file that the user would call `name`, if there is one. */
  text(name: string): string | undefined {
    const bytes = this.context.reader.read(resolve(this.context.cwd, name));
    const text = bytes && decodeText(bytes);
    if (text && BINARY_SIGN.test(text)) {
      throw errorIn(name, 'this is not a text file. For a picture or a video, use --texture NAME=FILE.');
    }
    return text;
  }

  open(name: string): SourceFile | undefined {
    const path = resolve(this.context.cwd, name);
    if (!this.files.has(path)) {
      const text = this.text(name);
      this.files.set(path, text === undefined ? undefined : sourceFile(name, path, text));
    }
    return this.files.get(path);
  }

  list(name: string): string[] | undefined {
    return this.context.reader.list(resolve(this.context.cwd, name));
  }

  /** The name of a file that `from` refers to. */
  beside(from: SourceFile, wanted: string): string {
    const portable = wanted.replaceAll('\\', '/');
    return isAbsolute(portable) ? portable : join(dirname(from.name), portable);
  }

  /** Where a renderer can open the picture or video that `from` refers to. */
  media(from: SourceFile, wanted: string): string | undefined {
    const { reader, cwd } = this.context;
    return reader.media(resolve(cwd, this.beside(from, wanted))) ?? reader.media(resolve(cwd, wanted));
  }

  /** The six faces of the cube map that `from` refers to, or none. */
  faces(from: SourceFile, wanted: string): string[] {
    const { reader, cwd } = this.context;
    return cubeFaces(resolve(cwd, this.beside(from, wanted)), reader) ?? [];
  }

  include(from: SourceFile, wanted: string): SourceFile | undefined {
    const { cwd, includeDirs } = this.context;
    const portable = wanted.replaceAll('\\', '/');
    const found = this.open(this.beside(from, portable)) ?? this.seek([cwd, ...includeDirs], portable);
    // Shaders reach LYGIA by many paths, such as ../../deps/lygia/, and any copy of it will do.
    const inLygia = LYGIA_PATH.exec(portable)?.[0];
    return found ?? (inLygia ? this.seek(this.packageFolders(from), inLygia) : undefined);
  }

  /** A glslify module: a path from this file, or one into a package. */
  module(from: SourceFile, wanted: string): SourceFile | undefined {
    const portable = wanted.replaceAll('\\', '/');
    const folders = portable.startsWith('.') ? [dirname(from.path)] : this.packageFolders(from);
    let file: SourceFile | undefined;
    for (const ending of ['', '.glsl']) file ??= this.seek(folders, portable + ending);
    // A package's main file may be JavaScript, which is not for us.
    const manifest = file ? undefined : this.seek(folders, `${portable}/package.json`);
    const main = /"main"\s*:\s*"([^"]+)(?<!\.[cm]?js)"/.exec(manifest?.text ?? '')?.[1];
    for (const entry of [...(main ? [main, `${main}.glsl`] : []), 'index.glsl'])
      file ??= this.seek(folders, `${portable}/${entry}`);
    return file;
  }

  private seek(folders: string[], wanted: string): SourceFile | undefined {
    let file: SourceFile | undefined;
    for (const folder of folders) file ??= this.open(this.nameOf(resolve(this.context.cwd, folder, wanted)));
    return file;
  }

  /** Where a package may have been installed with npm, or cloned. */
  private packageFolders(from: SourceFile): string[] {
    const { cwd, includeDirs } = this.context;
    const folders: string[] = [];
    for (const start of [dirname(from.path), cwd]) {
      for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
        folders.push(folder, join(folder, 'node_modules'));
      }
    }
    return [...includeDirs, ...folders];
  }

  private nameOf(path: string): string {
    const inside = relative(this.context.cwd, path);
    return inside.startsWith('..') ? path : inside;
  }
}
