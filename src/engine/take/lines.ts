import { closeSync, openSync, readSync } from 'node:fs';
import { UserError } from '../../errors.ts';

const BLOCK_BYTES = 256 << 10;
const MAX_LINE_MEGABYTES = 16;

/** The lines of a file of any length, a block at a time. The last may be unfinished. */
export function* readLines(path: string): Generator<string, void> {
  const file = openSync(path, 'r');
  try {
    const block = Buffer.alloc(BLOCK_BYTES);
    let decoder: TextDecoder | undefined;
    let rest = '';
    for (let length = readSync(file, block); length > 0; length = readSync(file, block)) {
      decoder ??= new TextDecoder(encodingOf(block));
      const [first = '', ...others] = decoder.decode(block.subarray(0, length), { stream: true }).split('\n');
      const lines = [rest + first, ...others];
      rest = lines.pop() ?? '';
      yield* lines;
      if (rest.length > MAX_LINE_MEGABYTES << 20) {
        throw new UserError(`${path} has a line of over ${MAX_LINE_MEGABYTES} MB, which no take has.`);
      }
    }
    yield rest;
  } finally {
    closeSync(file);
  }
}

/** We write UTF-8, but a take may have been through someone's editor. */
function encodingOf(start: Buffer): string {
  if (start[0] === 0xff || start[1] === 0) return 'utf-16le';
  return start[0] === 0xfe || start[0] === 0 ? 'utf-16be' : 'utf-8';
}
