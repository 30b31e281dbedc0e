import { createHash } from 'node:crypto';
import {
  closeSync,
  constants,
  existsSync,
  linkSync,
  openSync,
  renameSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { access, lstat, mkdir, opendir, unlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../../errors.ts';
import { byteLengthOf, writeDirect } from './direct-write.ts';
import { writeFault } from './write-fault.ts';
import { WriteRoute } from './write-route.ts';

// Several machines may write to one folder, so a partial file's name says whose it is.
const MACHINE: string = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
const PARTIAL_NAME = /^\.glisten-([0-9a-f]{8})-(\d+)-\d+\.part$/;
const ABANDONED_AFTER_MS = 24 * 3600 * 1000;

/** Smaller files go through the cache, whatever it costs. */
const LARGE_MB = 1;

let partialsMade = 0;
const routes = new WriteRoute();

/**
 * A hidden file that gets its real name only once it is whole. Its calls block: they are made on a thread
 * that does nothing else, where a trip through Node's pool for each would cost more than the call.
 */
export class PartialFile {
  readonly path: string;

  constructor(folder: string) {
    this.path = join(folder, `.glisten-${MACHINE}-${process.pid}-${partialsMade++}.part`);
  }

  write(chunks: Uint8Array[]): void {
    const megabytes = byteLengthOf(chunks) / 1e6;
    const route = megabytes < LARGE_MB ? 'cached' : routes.next();
    const start = performance.now();
    if (route === 'cached' || !writeDirect(this.path, chunks)) {
      if (route === 'direct') routes.took(route, Number.POSITIVE_INFINITY);
      this.writeCached(chunks);
    }
    if (megabytes >= LARGE_MB) routes.took(route, (performance.now() - start) / megabytes);
  }

  /** Without `overwrite`, fails with EEXIST if the name is taken. */
  publish(path: string, overwrite: boolean): void {
    if (overwrite || !this.linkTo(path)) renameSync(this.path, path);
    else unlinkSync(this.path);
  }

  discard(): void {
    try {
      unlinkSync(this.path);
    } catch {
      // It was published or never made, or the fault that is being reported stops this too.
    }
  }

  private writeCached(chunks: Uint8Array[]): void {
    const file = openSync(this.path, 'w');
    try {
      for (const chunk of chunks) writeFileSync(file, chunk);
    } finally {
      closeSync(file);
    }
  }

  /** Unlike a rename, a link never replaces a file. False where the disk has no links, as with FAT. */
  private linkTo(path: string): boolean {
    try {
      linkSync(this.path, path);
      return true;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST' && !existsSync(path)) return false;
      throw Object.assign(new Error(`${path} exists`), { code: 'EEXIST' });
    }
  }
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
