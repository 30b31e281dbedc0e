import { statSync } from 'node:fs';
import type { ControlEvent } from '../../control/events.ts';
import { codeOf, messageOf, type Say, UserError } from '../../errors.ts';
import type { SourceContext, SourceReader } from '../../shader/types.ts';
import {
  type Entry,
  LOG_FILE,
  portable,
  type StoredVersion,
  type TakeScene,
  type TakeSettings,
} from './format.ts';
import { readEntries, readSettings } from './log.ts';
import { TakeFolder } from './take-folder.ts';

/** Something that happened in the show, `at` seconds into it. */
export type Happening = { at: number } & (
  | { type: 'events'; events: ControlEvent[] }
  | { type: 'scenes'; scenes: TakeScene[] }
  | { type: 'version'; layer: string; context: Omit<SourceContext, 'glslVersion'> }
);

export interface Take {
  /** Its textures are the take's own copies. */
  settings: TakeSettings;
  seconds: number;
  /** The path of a sound file that begins at clock 0. */
  audio: string | undefined;
  /** All that happened, in order. It is read as it is taken, so a long set needs no more memory. */
  happenings(): Generator<Happening, void>;
}

/** The copies of each picture or video, oldest first, by its original path. */
type MediaIndex = Map<string, { at: number; copy: string }[]>;

/** Opens a take and checks all of it, so that a fault shows before the first frame. Throws UserErrors. */
export function openTake(dir: string, warn: Say): Take {
  try {
    if (statSync(dir, { throwIfNoEntry: false })?.isFile()) {
      throw new UserError(`${dir} is a file. Give --replay the folder that holds ${LOG_FILE}.`);
    }
    return open(new TakeFolder(dir), warn);
  } catch (error) {
    throw codeOf(error) ? new UserError(`Cannot read the take in ${dir}: ${messageOf(error)}`) : error;
  }
}

function open(folder: TakeFolder, warn: Say): Take {
  const settings = readSettings(folder.log);
  const { seconds, ended, media, wanted } = survey(folder);
  if (!ended)
    warn(`The recording was cut off. It plays up to its last whole event, at ${seconds.toFixed(1)} s.`);
  for (const path of new Set([...Object.values(settings.textures), ...wanted])) {
    if (!media.has(path)) warn(`The take has no copy of ${JSON.stringify(path)}, which shows as black.`);
  }
  const textures = Object.entries(settings.textures).flatMap(([name, path]) => {
    const copy = copyAt(media, path, 0);
    return copy ? [[name, copy]] : [];
  });
  const textureNames = Object.keys(settings.textures);

  function* happenings(): Generator<Happening, void> {
    for (const entry of readEntries(folder.log)) {
      if (entry.type === 'events' || entry.type === 'scenes') yield entry;
      if (entry.type !== 'version') continue;
      const { at, layer, cwd, includeDirs, hasInput, hasCamera } = entry;
      const reader = readerOf(entry, folder, media);
      yield {
        at,
        type: 'version',
        layer,
        context: { reader, cwd, includeDirs, textureNames, hasInput, hasCamera },
      };
    }
  }

  return {
    settings: { ...settings, textures: Object.fromEntries(textures) },
    seconds,
    audio: folder.audio(),
    happenings,
  };
}

function survey(folder: TakeFolder): {
  seconds: number;
  ended: boolean;
  media: MediaIndex;
  wanted: Set<string>;
} {
  const found = { seconds: 0, ended: false, media: new Map() as MediaIndex, wanted: new Set<string>() };
  for (const entry of readEntries(folder.log)) {
    found.seconds = Math.max(found.seconds, entry.at);
    if (entry.type === 'end') found.ended = true;
    if (entry.type === 'media') {
      const copies = found.media.get(entry.path) ?? [];
      copies.push({ at: entry.at, copy: folder.locate(entry.file) });
      found.media.set(entry.path, copies);
    }
    if (entry.type === 'version') {
      for (const name of Object.values(entry.files)) folder.locate(name);
      for (const path of entry.media) found.wanted.add(path);
    }
  }
  return found;
}

function copyAt(media: MediaIndex, path: string, clock: number): string | undefined {
  return media.get(path)?.findLast(({ at }) => at <= clock)?.copy;
}

/** A reader to which nothing exists but what this version was served when it was recorded. */
function readerOf(
  version: StoredVersion & Pick<Entry, 'at'>,
  folder: TakeFolder,
  media: MediaIndex,
): SourceReader {
  const files = new Map(Object.entries(version.files));
  const folders = new Map(Object.entries(version.folders));
  return {
    read(path: string): Uint8Array | undefined {
      const name = files.get(portable(path));
      return name === undefined ? undefined : folder.source(name);
    },
    list: (path: string): string[] | undefined => folders.get(portable(path)),
    media: (path: string): string | undefined =>
      version.media.includes(portable(path)) ? copyAt(media, portable(path), version.at) : undefined,
  };
}
