import { statSync } from 'node:fs';
import { codeOf, messageOf, type Say, UserError } from '../../errors.ts';
import type { SourceReader } from '../../shader/types.ts';
import { LOG_FILE, portable } from './format.ts';
import { readEntries, readSettings } from './log.ts';
import type { Entry, StoredSources, TakeSettings } from './schema.ts';
import { TakeFolder } from './take-folder.ts';

/** Opens a take and checks all of it, so that a fault shows before the first frame. Throws UserErrors. */
export function openTake(dir: string, warn: Say): Take {
  try {
    if (statSync(dir, { throwIfNoEntry: false })?.isFile()) {
      throw new UserError(`${dir} is a file. Give --replay the folder that holds ${LOG_FILE}.`);
    }
    return new Take(new TakeFolder(dir), warn);
  } catch (error) {
    throw codeOf(error) ? new UserError(`Cannot read the take in ${dir}: ${messageOf(error)}`) : error;
  }
}

export class Take {
  readonly settings: TakeSettings;
  /** The path of a sound file that begins at clock 0. */
  readonly audio: string | undefined;
  readonly seconds: number = 0;
  readonly hasPlayheads: boolean = false;
  /** The copies of each picture or video, oldest first, by its original path. */
  private readonly media = new Map<string, { at: number; copy: string }[]>();

  constructor(
    private readonly folder: TakeFolder,
    warn: Say,
  ) {
    this.settings = readSettings(folder.log);
    this.audio = folder.audio();
    const wanted = new Set(Object.values(this.settings.textures));
    let ended = false;
    for (const entry of this.entries()) {
      this.seconds = Math.max(this.seconds, entry.at);
      this.hasPlayheads ||= entry.type === 'playhead';
      ended ||= entry.type === 'end';
      if (entry.type === 'media') this.addCopy(entry);
      if (entry.type !== 'version' || !entry.sources) continue;
      for (const name of Object.values(entry.sources.files)) folder.locate(name);
      for (const path of entry.sources.media) wanted.add(path);
    }
    if (!ended)
      warn(`The recording was cut off. It plays to its last whole event, at ${this.seconds.toFixed(1)} s.`);
    for (const path of wanted) {
      if (!this.media.has(path))
        warn(`The take has no copy of ${JSON.stringify(path)}, and goes without it.`);
    }
  }

  /** They are read as they are taken, so a long set needs no more memory than a short one. */
  entries(): Generator<Entry, void> {
    return readEntries(this.folder.log);
  }

  /** The take's own copies of the `--texture` files, by uniform name. */
  textures(): Record<string, string> {
    const copies = Object.entries(this.settings.textures).flatMap(([name, path]) => {
      const copy = this.copyAt(path, 0);
      return copy ? [[name, copy]] : [];
    });
    return Object.fromEntries(copies);
  }

  /** A reader to which nothing exists but what a version was served when it was recorded. */
  readerOf(sources: StoredSources, at: number): SourceReader {
    const files = new Map(Object.entries(sources.files));
    const folders = new Map(Object.entries(sources.folders));
    return {
      read: (path) => {
        const name = files.get(portable(path));
        return name === undefined ? undefined : this.folder.source(name);
      },
      list: (path) => folders.get(portable(path)),
      media: (path) => (sources.media.includes(portable(path)) ? this.copyAt(portable(path), at) : undefined),
    };
  }

  private addCopy({ at, path, file }: Extract<Entry, { type: 'media' }>): void {
    const copies = this.media.get(path) ?? [];
    copies.push({ at, copy: this.folder.locate(file) });
    this.media.set(path, copies);
  }

  private copyAt(path: string, clock: number): string | undefined {
    return this.media.get(path)?.findLast(({ at }) => at <= clock)?.copy;
  }
}
