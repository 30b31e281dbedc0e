import type { SourceReader } from '../../shader/types.ts';

/** Passes each call on and keeps what was found, so that a take gets the very bytes that were compiled. */
export class NotingReader implements SourceReader {
  readonly files: Map<string, Uint8Array> = new Map();
  readonly folders: Map<string, string[]> = new Map();
  /** Where each picture or video can be opened, by the path that was asked for. */
  readonly mediaFiles: Map<string, string> = new Map();

  constructor(private readonly inner: SourceReader) {}

  read(path: string): Uint8Array | undefined {
    return noted(this.files, path, () => this.inner.read(path));
  }

  list(path: string): string[] | undefined {
    return noted(this.folders, path, () => this.inner.list(path));
  }

  media(path: string): string | undefined {
    return noted(this.mediaFiles, path, () => this.inner.media(path));
  }
}

function noted<T>(notes: Map<string, T>, path: string, find: () => T | undefined): T | undefined {
  const found = notes.get(path) ?? find();
  if (found !== undefined) notes.set(path, found);
  return found;
}
