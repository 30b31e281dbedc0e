import { closeSync, lstatSync, openSync, readFileSync, readSync, type Stats } from 'node:fs';
import { join, resolve } from 'node:path';
import { UserError } from '../../errors.ts';
import { AUDIO_HEADER, SAMPLE_BYTES } from './audio-track.ts';
import { AUDIO_FILE, FILES_FOLDER, LOG_FILE } from './format.ts';

const MAX_SOURCE_MEGABYTES = 8;

/**
 * The only way from a take to the disk. A take may be a stranger's, so it is trusted with no path: its
 * names have been checked to be bare hashes, and a link, a pipe or a device in its folder is refused.
 */
export class TakeFolder {
  readonly log: string;

  constructor(private readonly dir: string) {
    this.log = join(dir, LOG_FILE);
    if (!inspect(this.log, 'file')) {
      throw new UserError(
        `There is no take in ${dir}: it has no ${LOG_FILE}. Give the folder that --record made.`,
      );
    }
    inspect(join(dir, FILES_FOLDER), 'folder');
  }

  /** The absolute path of the sound, if there is any. */
  audio(): string | undefined {
    const path = join(this.dir, AUDIO_FILE);
    if ((inspect(path, 'file')?.size ?? 0) < AUDIO_HEADER.length + SAMPLE_BYTES) return undefined;
    // ffmpeg goes by content, and would follow a playlist under this name.
    if (!startOf(path, AUDIO_HEADER.length).equals(AUDIO_HEADER)) {
      throw new UserError(`${path} is not the sound that was recorded. Remove it, and give it with --audio.`);
    }
    return resolve(path);
  }

  /** The absolute path of a stored file. */
  locate(name: string, maxMegabytes = Infinity): string {
    const path = join(this.dir, FILES_FOLDER, name);
    const stats = inspect(path, 'file');
    if (!stats) throw new UserError(`${path} is missing from the take. Copy the whole folder again.`);
    if (stats.size > maxMegabytes * 2 ** 20) {
      throw new UserError(`${path} is larger than ${maxMegabytes} MB, the limit for source text.`);
    }
    return resolve(path);
  }

  source(name: string): Uint8Array {
    return readFileSync(this.locate(name, MAX_SOURCE_MEGABYTES));
  }
}

function inspect(path: string, kind: 'file' | 'folder'): Stats | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (kind === 'file' ? stats.isFile() : stats.isDirectory())) return stats;
  const found = stats.isSymbolicLink() ? 'a link, which could lead out of the take' : `not a plain ${kind}`;
  throw new UserError(`${path} is ${found}. Put the ${kind} itself there.`);
}

function startOf(path: string, length: number): Buffer {
  const start = Buffer.alloc(length);
  const file = openSync(path, 'r');
  try {
    readSync(file, start);
  } finally {
    closeSync(file);
  }
  return start;
}
