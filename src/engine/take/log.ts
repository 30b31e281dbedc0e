import { closeSync, openSync, readSync } from 'node:fs';
import { UserError } from '../../errors.ts';
import { type Entry, entryShape, FORMAT, settingsShape, type TakeSettings, VERSION } from './format.ts';
import { object, type Shape, ShapeError } from './shape.ts';

const BLOCK_BYTES = 256 << 10;
const MAX_LINE_MEGABYTES = 16;

/** The lines of a file of any length, a block at a time. The last may be unfinished. */
function* readLines(path: string): Generator<string, void> {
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

export function readSettings(path: string): TakeSettings {
  const [first = ''] = readLines(path);
  const header = parseJson(first) as { format?: unknown; version?: unknown } | null | undefined;
  if (header?.format !== FORMAT || !Number.isInteger(header.version) || Number(header.version) < 1) {
    throw new UserError(`${path} does not begin as a take does. Give --replay a folder that --record made.`);
  }
  if (header.version !== VERSION) {
    throw new UserError(
      `${path} is a take of version ${header.version}, and this Glisten opens version ${VERSION}. Update Glisten.`,
    );
  }
  return checked(object<{ settings: TakeSettings }>({ settings: settingsShape }), header, `${path}:1`)
    .settings;
}

/** The whole entries of a log. A crash can tear only its end, so a torn line with more after it is a fault. */
export function* readEntries(path: string): Generator<Entry, void> {
  let number = 0;
  let torn: number | undefined;
  for (const line of readLines(path)) {
    if (++number === 1 || line.trim() === '') continue;
    // After a power cut, the blocks that were never written read as zeros.
    if (line.includes('\0')) return;
    if (torn) throw new UserError(`${path}:${torn}: this line is not JSON. Mend it or delete it.`);
    const value = parseJson(line);
    if (value === undefined) torn = number;
    else yield checked(entryShape, value, `${path}:${number}`);
  }
}

function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function checked<T>(shape: Shape<T>, value: unknown, place: string): T {
  try {
    return shape(value);
  } catch (error) {
    if (!(error instanceof ShapeError)) throw error;
    // The fields may hold a stranger's text, which must not reach the terminal raw.
    const what = error.fields.length > 0 ? JSON.stringify(error.fields.join('.').slice(0, 200)) : 'the line';
    throw new UserError(`${place}: ${what} ${error.message}. Mend the line.`);
  }
}
