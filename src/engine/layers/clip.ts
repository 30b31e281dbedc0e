// A clip is a layer with no passes. So it is read, watched, tried and recorded like any other.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { isLayerFile } from '../../shader/layer-files.ts';
import type { Prepared, SourceReader } from '../../shader/types.ts';
import type { RendererProcess } from '../renderer-process.ts';
import type { SourceRecord } from './reading.ts';
import type { TrialResult } from './trial.ts';
import type { Slot, Version } from './version.ts';

const CLIP = 'clip';
const CLIP_NAME = new RegExp(
  `\\.(${[
    'mp4|m4v|mov|qt|mkv|webm|avi|mpe?g|m2v|vob|m2?ts|ts|m2t|mxf|ogv|wmv|flv|f4v|3gp|dv|y4m|h26[45]|hevc',
    'gif|a?png|jpe?g|jfif|webp|avif|hei[cf]|tiff?|tga|bmp|svg|exr|hdr|dpx|psd|qoi|jxl|p[bgpf]m|m3u8?',
  ].join('|')})$`,
  'i',
);
const HEAD_BYTES = 64;
/** A file that has to be read through, on a slow disk. */
const MEASURE_DEADLINE_MS = 300_000;

export const isClipName = (name: string): boolean => CLIP_NAME.test(name);

/** Whether it begins with bytes that no text has, in UTF-16 either. */
function isBinary(path: string | undefined): boolean {
  if (path === undefined) return false;
  const head = Buffer.alloc(HEAD_BYTES);
  try {
    const file = openSync(path, 'r');
    const length = readSync(file, head);
    closeSync(file);
    return (
      head.subarray(0, length).some((byte) => byte > 0 && byte < 9) ||
      head.subarray(0, length).includes('\0\0\0')
    );
  } catch {
    return false;
  }
}

function stampOf(path: string | undefined): string {
  const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  return `${stats?.size} ${stats?.mtimeMs} ${stats?.ino} ${stats?.mode}`;
}

const refusal = ({ path }: Slot, cause: string) => ({
  errors: [{ file: path, line: 0, column: 0, message: `can't be played: ${cause}.` }],
});

/** Undefined for a shader. A clip is known by its name or, under a name that says nothing, by its content. */
export function readClip(
  slot: Slot,
  cwd: string,
  reader: SourceReader,
): { prepared: Prepared; record: SourceRecord } | undefined {
  const path = resolve(cwd, slot.path);
  if (isLayerFile(basename(path))) return undefined;
  const record: SourceRecord = { files: new Map(), folders: new Map(), media: new Map([[path, undefined]]) };
  const failed = (cause: string) => ({
    prepared: { ok: false, dialect: CLIP, ...refusal(slot, cause) } as const,
    record,
  });
  try {
    const found = reader.media(path);
    if (isClipName(path) ? reader.list(path) : !isBinary(found)) return undefined;
    record.media.set(path, found);
    record.stamp = stampOf(found);
    if (found === undefined) return failed('there is no such file');
  } catch {
    return isClipName(path) ? failed('its folder is closed to you') : undefined;
  }
  const source = { dialect: CLIP, program: { passes: [], buffers: {} }, signals: {}, specs: {}, notes: [] };
  return { prepared: { ok: true, source: { ...source, explain: () => [] } }, record };
}

/** Has a renderer find a clip's length, or why it can't be played. A shader passes as it is. */
export async function measureClip(
  renderer: RendererProcess,
  slot: Slot,
  version: Version,
): Promise<TrialResult> {
  const [path] = version.record.media.values();
  if (version.source.dialect !== CLIP || path === undefined) return { version };
  const reply = await renderer.request('measure', { path }, MEASURE_DEADLINE_MS);
  if ('seconds' in reply) return { version: { ...version, clip: { path, seconds: reply.seconds } } };
  await renderer.request('drop', { id: version.id }, MEASURE_DEADLINE_MS);
  return refusal(slot, reply.fault);
}
