import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { SourceSettings } from '../engine/settings.ts';
import { UserError } from '../errors.ts';
import { diskReader } from '../shader/disk-reader.ts';
import type { SourceContext, SourceReader } from '../shader/types.ts';

const MAX_TEXT_MEGABYTES = 8;
/** For reading names out of a file, where the driver's own version hardly matters. */
const USUAL_GLSL_VERSION = 450;

/** One spelling for each file, whatever links lead to it and whether it exists or not. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

export function pathOfUri(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The files on disk, with the editor's unsaved text laid over them. */
export class Workspace {
  readonly settings: SourceSettings;
  /** By real path. */
  private readonly documents = new Map<string, TextDocument>();

  constructor(settings: SourceSettings) {
    this.settings = settings;
  }

  readonly reader: SourceReader = {
    ...diskReader,
    read: (path) => {
      const text = this.documentAt(path)?.getText();
      if (text === undefined) return diskReader.read(path);
      if (text.length <= MAX_TEXT_MEGABYTES * 2 ** 20) return Buffer.from(text);
      throw new UserError(`this is larger than ${MAX_TEXT_MEGABYTES} MB, the limit for source text.`);
    },
    list: (path) => {
      const saved = diskReader.list(path);
      const folder = this.keyOf(path);
      const open = [...this.documents.keys()].filter((key) => dirname(key) === folder);
      return saved && [...new Set([...saved, ...open.map((key) => basename(key))])].sort();
    },
  };

  context(reader: SourceReader = this.reader): SourceContext {
    return { ...this.settings, reader, glslVersion: USUAL_GLSL_VERSION, hasInput: false };
  }

  open(document: TextDocument): void {
    this.documents.set(this.keyOf(this.pathOf(document.uri)), document);
  }

  close(document: TextDocument): void {
    for (const [key, open] of this.documents) if (open === document) this.documents.delete(key);
  }

  /** As the editor spells them, since includes are sought beside a link and not beside its target. */
  openPaths(): string[] {
    return [...this.documents.values()].map(({ uri }) => this.pathOf(uri));
  }

  documentAt(path: string): TextDocument | undefined {
    return this.documents.get(this.keyOf(path));
  }

  /** Equal for all names of one file. */
  keyOf(name: string): string {
    return realPath(resolve(this.settings.cwd, name));
  }

  /** A buffer that has no file yet stands in the working directory. */
  pathOf(uri: string): string {
    return pathOfUri(uri) ?? join(this.settings.cwd, encodeURIComponent(uri));
  }

  uriOf(name: string): string {
    return this.documentAt(name)?.uri ?? pathToFileURL(resolve(this.settings.cwd, name)).href;
  }
}

/** For answers that can do without a file that is unreadable or at fault. Its diagnostic tells of it. */
export function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
