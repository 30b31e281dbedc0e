import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { access, link, lstat, mkdir, open, opendir, rename, rm, unlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../../errors.ts';
import { writeFault } from './write-fault.ts';

// Several machines may write to one folder, so a partial file's name says whose it is.
const MACHINE: string = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
const PARTIAL_NAME = /^\.glisten-([0-9a-f]{8})-(\d+)-\d+\.part$/;
const ABANDONED_AFTER_MS = 24 * 3600 * 1000;

let partialsMade = 0;

/** A hidden file that gets its real name only once it is whole. */
export class PartialFile {
  readonly path: string;

  constructor(folder: string) {
    this.path = join(folder, `.glisten-${MACHINE}-${process.pid}-${partialsMade++}.part`);
  }

  async write(chunks: Uint8Array[]): Promise<void> {
    const file = await open(this.path, 'w');
    try {
      for (const chunk of chunks) {
        // A disk that fills up takes a part of the bytes, and fails only the next write.
        for (let done = 0; done < chunk.length; ) done += (await file.write(chunk, done)).bytesWritten;
      }
    } finally {
      await file.close();
    }
  }

  /** Without `overwrite`, fails with EEXIST if the name is taken. */
  async publish(path: string, overwrite: boolean): Promise<void> {
    if (overwrite) return rename(this.path, path);
    try {
      // Unlike a rename, a link never replaces a file.
      await link(this.path, path);
    } catch (error) {
      if (codeOf(error) === 'EEXIST') throw error;
      // FAT and some network disks have no links.
      if (await exists(path)) throw Object.assign(new Error(`${path} exists`), { code: 'EEXIST' });
      return rename(this.path, path);
    }
    await unlink(this.path);
  }

  /** Never fails: it is called while another fault is being reported. */
  async discard(): Promise<void> {
    await rm(this.path, { force: true }).catch(() => {});
  }
}

export function exists(path: string): Promise<boolean> {
  return lstat(path).then(
    () => true,
    () => false,
  );
}

/** Makes sure that a folder can be written to, and clears it of partial files that killed runs left. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
    for await (const { name } of await opendir(folder, { bufferSize: 1024 })) {
      // Another run may be clearing the same file, or it may be another user's.
      if (PARTIAL_NAME.test(name)) await removeIfAbandoned(folder, name).catch(() => {});
    }
  } catch (error) {
    throw writeFault(folder, codeOf(error) === 'EEXIST' ? { code: 'ENOTDIR' } : error);
  }
}

async function removeIfAbandoned(folder: string, name: string): Promise<void> {
  const [, machine, pid] = PARTIAL_NAME.exec(name) ?? [];
  const path = join(folder, name);
  const writerIsGone = machine === MACHINE && !isRunning(Number(pid));
  if (writerIsGone || Date.now() - (await lstat(path)).mtimeMs > ABANDONED_AFTER_MS) await unlink(path);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
