import { UserError } from '../../errors.ts';
import { type Entry, entryShape, FORMAT, settingsShape, type TakeSettings, VERSION } from './format.ts';
import { readLines } from './lines.ts';
import { object, type Shape, ShapeError } from './shape.ts';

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
