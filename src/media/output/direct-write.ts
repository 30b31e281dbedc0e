import { closeSync, constants, ftruncateSync, openSync, writeSync } from 'node:fs';

/** The unit of WebAssembly's memory, which is the only memory in Node that starts on a page. */
const PAGE_BYTES = 65_536;
/** The address and the length of a direct write must be multiples of this. */
const BLOCK_BYTES = 4096;

let staging: Uint8Array | undefined;

export const byteLengthOf = (chunks: Uint8Array[]): number =>
  chunks.reduce((sum, { length }) => sum + length, 0);

/** Writes a file past the system's cache. False if that failed, as it does on many systems and disks. */
export function writeDirect(path: string, chunks: Uint8Array[]): boolean {
  const { O_WRONLY, O_CREAT, O_DIRECT } = constants;
  if (O_DIRECT === undefined) return false;
  const length = byteLengthOf(chunks);
  const padded = Math.ceil(length / BLOCK_BYTES) * BLOCK_BYTES;
  let file: number | undefined;
  try {
    file = openSync(path, O_WRONLY | O_CREAT | O_DIRECT);
    if (!staging || staging.length < padded) {
      staging = new Uint8Array(new WebAssembly.Memory({ initial: Math.ceil(padded / PAGE_BYTES) }).buffer);
    }
    let offset = 0;
    for (const chunk of chunks) {
      staging.set(chunk, offset);
      offset += chunk.length;
    }
    if (writeSync(file, staging, 0, padded) < padded) return false;
    ftruncateSync(file, length);
    return true;
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
