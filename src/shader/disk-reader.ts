import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../errors.ts';
import { decodeText } from './decode.ts';
import type { SourceReader } from './types.ts';

const MAX_FILE_MEGABYTES = 8;
const ABSENT: ReadonlySet<string | undefined> = new Set([
  'ENOENT',
  'ENOTDIR',
  'ENAMETOOLONG',
  'ERR_INVALID_ARG_VALUE',
]);

/** Runs a file operation. Undefined means that the path is not there, as happens in the middle of a save. */
function attempt<T>(path: string, operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (ABSENT.has(codeOf(error))) return undefined;
    const denied = codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM';
    const reason = denied ? 'permission denied. Make it readable' : messageOf(error);
    throw new UserError(`cannot read ${path}: ${reason}.`);
  }
}

function inspect(path: string): Stats | undefined {
  return attempt(path, () => statSync(path, { throwIfNoEntry: false }));
}

export const diskReader: SourceReader = {
  read(path: string): Uint8Array | undefined {
    const stats = inspect(path);
    if (!stats || stats.isDirectory()) return undefined;
    // Reading a pipe or a device could block the engine for ever.
    if (!stats.isFile()) throw new UserError(`${path} is a pipe or a device. Save the text in a plain file.`);
    if (stats.size > MAX_FILE_MEGABYTES * 2 ** 20) {
      throw new UserError(
        `${path} is larger than ${MAX_FILE_MEGABYTES} MB, the limit for source text. Is it the right file?`,
      );
    }
    return attempt(path, () => readFileSync(path));
  },

  list(path: string): string[] | undefined {
    return inspect(path)?.isDirectory() ? attempt(path, () => readdirSync(path).sort()) : undefined;
  },

  media(path: string): string | undefined {
    return inspect(path)?.isFile() ? path : undefined;
  },
};

/** Empty for a file that can't be read. */
export function textOf(path: string): string {
  try {
    return decodeText(diskReader.read(path) ?? new Uint8Array());
  } catch {
    return '';
  }
}
