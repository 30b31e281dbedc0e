import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';

const COPY_BLOCK_BYTES = 256 << 10;

/** A file's name in a take: its SHA-256 and, for people and decoders that go by it, its extension. */
export function storedNameOf(bytes: Uint8Array, original: string): string {
  return createHash('sha256').update(bytes).digest('hex') + extensionOf(original);
}

function extensionOf(path: string): string {
  return /^\.[a-z0-9]{1,8}$/.exec(extname(path).toLowerCase())?.[0] ?? '';
}

/** A folder of files named by their content. Each gets its name only once it is whole and on the disk. */
export class FileStore {
  private readonly stored = new Set<string>();
  private partials = 0;

  constructor(private readonly folder: string) {}

  async put(bytes: Uint8Array, original: string): Promise<string> {
    const name = storedNameOf(bytes, original);
    return this.stored.has(name) ? name : this.write([bytes], original);
  }

  copy(path: string): Promise<string> {
    return this.write(blocksOf(path), path);
  }

  private async write(blocks: Uint8Array[] | AsyncIterable<Uint8Array>, original: string): Promise<string> {
    const partial = join(this.folder, `${this.partials++}.part`);
    const hash = createHash('sha256');
    const file = await open(partial, 'ax');
    try {
      for await (const block of blocks) {
        hash.update(block);
        await file.appendFile(block);
      }
      await file.datasync();
    } catch (error) {
      await file.close();
      await rm(partial, { force: true });
      throw error;
    }
    await file.close();
    const name = hash.digest('hex') + extensionOf(original);
    await rename(partial, join(this.folder, name));
    this.stored.add(name);
    return name;
  }
}

/** Opens the file only once someone is there to hear that it can't be read. */
async function* blocksOf(path: string): AsyncIterable<Uint8Array> {
  yield* createReadStream(path, { highWaterMark: COPY_BLOCK_BYTES });
}
