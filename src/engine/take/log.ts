import { closeSync, openSync, readSync } from 'node:fs';
import { z } from 'zod';
import { PLAIN_WORDS } from '../../control/schema.ts';
import { UserError } from '../../errors.ts';
import { FORMAT, VERSION } from './format.ts';
import { type Entry, entrySchema, settingsSchema, type TakeSettings } from './schema.ts';
import { entrySchema1, headerSchema1, migrate } from './version-1.ts';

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

function readHeader(path: string): { version?: unknown } {
  const [first = ''] = readLines(path);
  const header = parseJson(first) as { format?: unknown; version?: unknown } | null | undefined;
  if (header?.format !== FORMAT || !Number.isInteger(header.version) || Number(header.version) < 1) {
    throw new UserError(`${path} does not begin as a take does. Give --replay a folder that --record made.`);
  }
  if (Number(header.version) > VERSION) {
    throw new UserError(
      `${path} is a take of version ${header.version}, and this Glisten opens up to version ${VERSION}. Update Glisten.`,
    );
  }
  return header;
}

export function readSettings(path: string): TakeSettings {
  return checked(z.object({ settings: settingsSchema }), readHeader(path), `${path}:1`).settings;
}

/** The entries as the present version has them. */
export function readEntries(path: string): Generator<Entry, void> {
  const header = readHeader(path);
  if (header.version !== 1) return readLog(path, entrySchema);
  return migrate(checked(headerSchema1, header, `${path}:1`).settings.layers, readLog(path, entrySchema1));
}

/** The whole entries of a log. A crash can tear only its end, so a torn line with more after it is a fault. */
function* readLog<Line>(path: string, schema: z.ZodType<Line>): Generator<Line, void> {
  let number = 0;
  let torn: number | undefined;
  for (const line of readLines(path)) {
    if (++number === 1 || line.trim() === '') continue;
    // After a power cut, the blocks that were never written read as zeros.
    if (line.includes('\0')) return;
    if (torn) throw new UserError(`${path}:${torn}: this line is not JSON. Fix it or delete it.`);
    const value = parseJson(line);
    if (value === undefined) torn = number;
    else yield checked(schema, value, `${path}:${number}`);
  }
}

function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function checked<T>(schema: z.ZodType<T>, value: unknown, place: string): T {
  const { data, error } = schema.safeParse(value, PLAIN_WORDS);
  if (!error) return data;
  const { path = [], message } = error.issues[0] ?? {};
  // The path may hold a stranger's text, which must not reach the terminal raw.
  const what = path.length > 0 ? JSON.stringify(path.join('.').slice(0, 200)) : 'the line';
  throw new UserError(`${place}: ${what} ${message}. Fix the line.`);
}
