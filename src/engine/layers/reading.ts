import { basename, dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { DriverLog } from '../../protocol/program.ts';
import { diskReader } from '../../shader/disk-reader.ts';
import { prepareLayer } from '../../shader/prepare.ts';
import type { Diagnostic, LayerSource, Prepared, SourceReader } from '../../shader/types.ts';
import { transitionAddress } from '../document/document.ts';
import type { SourceSettings } from '../settings.ts';
import { readClip } from './clip.ts';
import type { PlainSource, Slot } from './version.ts';

/** Every answer that a reader gave for one layer, by absolute path. Undefined means "not there". */
export interface SourceRecord {
  files: Map<string, Uint8Array | undefined>;
  folders: Map<string, string[] | undefined>;
  media: Map<string, string | undefined>;
  /** A clip's size and date, since its bytes are not read. */
  stamp?: string;
}

/** A layer's files at one moment, and what they come to. */
export interface Reading {
  slot: Slot;
  prepared: { ok: true; source: PlainSource } | Extract<Prepared, { ok: false }>;
  record: SourceRecord;
  /** Takes what the driver has said to each source so far, from the first on. */
  mend(failures: DriverLog[]): Promise<Mended>;
}

/** The errors of the last source tried, and another to try if the driver's log suggests one. */
export interface Mended {
  errors: Diagnostic[];
  source?: PlainSource;
  record: SourceRecord;
}

const plain = ({ explain: _explain, retry: _retry, ...source }: LayerSource): PlainSource => source;

function readingOf(slot: Slot, prepared: Prepared, record: SourceRecord): Reading {
  return {
    slot,
    prepared: prepared.ok ? { ok: true, source: plain(prepared.source) } : prepared,
    record,
    async mend(failures) {
      let [source, errors] = prepared.ok ? [prepared.source, []] : [undefined, prepared.errors];
      for (const failure of failures) {
        errors = source?.explain(failure) ?? errors;
        source = source?.retry?.(failure);
      }
      return { errors, source: source && plain(source), record };
    },
  };
}

function noting<Answer>(
  answers: Map<string, Answer | undefined>,
  ask: (path: string) => Answer | undefined,
): (path: string) => Answer | undefined {
  return (path) => {
    // Noted first, so that a file that can't be read is watched too.
    answers.set(path, undefined);
    const answer = ask(path);
    answers.set(path, answer);
    return answer;
  };
}

export function readLayer(
  slot: Slot,
  sources: SourceSettings,
  glslVersion: number,
  from: SourceReader = diskReader,
): Reading {
  const clip = readClip(slot, sources.cwd, from);
  if (clip) return readingOf(slot, clip.prepared, clip.record);
  const record: SourceRecord = { files: new Map(), folders: new Map(), media: new Map() };
  const reader: SourceReader = {
    read: noting(record.files, (path) => from.read(path)),
    list: noting(record.folders, (path) => from.list(path)),
    media: noting(record.media, (path) => from.media(path)),
  };
  const isTransition = slot.key.startsWith(transitionAddress(''));
  const prepared = prepareLayer(slot.path, {
    ...sources,
    reader,
    glslVersion,
    hasInput: slot.hasInput,
    isTransition,
  });
  return readingOf(slot, prepared, record);
}

/** A reader that reads each file once, so that all who share it see the same text, even during a save. */
export function atOneMoment(): SourceReader {
  const files = new Map<string, Uint8Array | undefined>();
  const read = (path: string): Uint8Array | undefined => {
    if (!files.has(path)) files.set(path, diskReader.read(path));
    return files.get(path);
  };
  return { ...diskReader, read };
}

/** A reader that sees the files as they were. */
export function recordedReader({ files, folders, media }: SourceRecord): SourceReader {
  return {
    read: (path) => (files.has(path) ? files.get(path) : diskReader.read(path)),
    list: (path) => (folders.has(path) ? folders.get(path) : diskReader.list(path)),
    media: (path) => (media.has(path) ? media.get(path) : diskReader.media(path)),
  };
}

export function pathsOf({ files, folders, media }: SourceRecord): string[] {
  return [...files.keys(), ...folders.keys(), ...media.keys()];
}

const differs = (x: Uint8Array | undefined, y: Uint8Array | undefined): boolean =>
  x && y ? Buffer.compare(x, y) !== 0 : x !== y;

/** Whether any of its files now reads otherwise, which is much quicker to find out than what they come to. */
export function isOutdated({ files }: SourceRecord, reader: SourceReader): boolean {
  try {
    return [...files].some(([path, bytes]) => differs(bytes, reader.read(path)));
  } catch {
    return true;
  }
}

const sameKeys = (a: Map<string, unknown>, b: Map<string, unknown>): boolean =>
  a.size === b.size && [...a.keys()].every((key) => b.has(key));

/** A folder counts only through the files read from it, or an editor's swap file would be a change. */
export function sameFiles(a: SourceRecord, b: SourceRecord): boolean {
  if (a.stamp !== b.stamp) return false;
  const isSame = [...a.files].every(([path, bytes]) => !differs(bytes, b.files.get(path)));
  return isSame && sameKeys(a.files, b.files) && isDeepStrictEqual(a.media, b.media);
}

/** Whether a file has gone or been emptied, as it is for a moment while many editors save. */
export function looksHalfSaved(before: SourceRecord, now: SourceRecord): boolean {
  // A clip takes a while to copy.
  if (before.stamp !== now.stamp) return true;
  const isGone = (path: string): boolean => {
    if (now.files.has(path)) return !now.files.get(path)?.length;
    // In a layer that is a folder, a file that has gone is not asked for at all.
    return now.folders.get(dirname(path))?.includes(basename(path)) === false;
  };
  return [...before.files].some(([path, bytes]) => bytes?.length && isGone(path));
}
