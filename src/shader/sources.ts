import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { decodeText } from './decode.ts';
import { errorIn } from './diagnostics.ts';
import { type SourceFile, sourceFile } from './glsl/tokens.ts';
import type { SourceContext } from './types.ts';

const BINARY_SIGN = /\0[^\0\s]/;

/** The files of one layer. Each is read once, so that all its passes see the same save. */
export class Sources {
  readonly context: SourceContext;
  readonly #files = new Map<string, SourceFile | undefined>();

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
    if (!this.#files.has(path)) {
      const text = this.text(name);
      this.#files.set(path, text === undefined ? undefined : sourceFile(name, path, text));
    }
    return this.#files.get(path);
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

  /** A package, such as LYGIA, is also sought in the folders above and their node_modules, as Node would. */
  include(from: SourceFile, wanted: string, isPackage: boolean): SourceFile | undefined {
    const portable = wanted.replaceAll('\\', '/');
    const near = this.open(this.beside(from, wanted));
    if (near) return near;
    for (const folder of this.#searchFolders(from, isPackage)) {
      const file = this.open(this.#nameOf(resolve(this.context.cwd, folder, portable)));
      if (file) return file;
    }
    return undefined;
  }

  *#searchFolders(from: SourceFile, isPackage: boolean): Generator<string> {
    const { cwd, includeDirs } = this.context;
    yield cwd;
    yield* includeDirs;
    if (!isPackage) return;
    for (const start of [dirname(from.path), cwd]) {
      for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
        yield folder;
        yield join(folder, 'node_modules');
      }
    }
  }

  #nameOf(path: string): string {
    const inside = relative(this.context.cwd, path);
    return inside.startsWith('..') ? path : inside;
  }
}
