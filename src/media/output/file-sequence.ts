import { opendir } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { codeOf, UsageError } from '../../errors.ts';
import type { FileSequence, ImageFormat } from '../../protocol/output.ts';
import { writeFault } from './write-fault.ts';

const NUMBER_FIELD = /%(\d*)d/;
const MAX_DIGITS = 20;
const DEFAULT_FIELD = '_%05d';
/** Longer runs of digits are no frame numbers of ours, and counting on from them would be inexact. */
const FRAME_NUMBER = /^\d{1,15}$/;

/** Reads a path such as `out/f_%05d.png`. Only its last part is a pattern; there `%%` is a percent sign. */
export function parseSequence(path: string, format: ImageFormat): FileSequence {
  const folder = resolve(dirname(path));
  // No file name holds a NUL, so it can stand in for `%%` while the number is sought.
  const parts = basename(path).replaceAll('%%', '\0').split(NUMBER_FIELD);
  const [prefix = '', width, suffix = '', ...more] = parts.map((part) => part.replaceAll('\0', '%'));
  if (more.length > 0) {
    throw new UsageError(`${path} has more than one place for the frame number. Keep one, such as %05d.`);
  }
  if (width === undefined) return { folder, prefix, suffix, format };
  if (Number(width) > MAX_DIGITS) {
    throw new UsageError(`${path} asks for ${width} digits. Use at most ${MAX_DIGITS}, such as %05d.`);
  }
  return { folder, prefix, digits: Number(width), suffix, format };
}

/** The files of live saving. `name` has no extension, and gets a number if it has no place for one. */
export function savedSequence(folder: string, name: string, tga: boolean): FileSequence {
  const stem = /\.(jpe?g|tga)$/i.test(name) ? name.slice(0, -extname(name).length) : name;
  const parse = (pattern: string): FileSequence =>
    parseSequence(resolve(folder, pattern + (tga ? '.tga' : '.jpg')), tga ? 'tga' : 'jpeg');
  const sequence = parse(stem);
  return sequence.digits === undefined ? parse(stem + DEFAULT_FIELD) : sequence;
}

function frameName({ prefix, digits, suffix }: FileSequence, number: number): string {
  return digits === undefined ? prefix : prefix + String(number).padStart(digits, '0') + suffix;
}

export function framePath(sequence: FileSequence, number: number): string {
  return join(sequence.folder, frameName(sequence, number));
}

/** The number of the frame that has this file name, if there is one. */
export function frameNumber(sequence: FileSequence, name: string): number | undefined {
  const digits = name.slice(sequence.prefix.length, name.length - sequence.suffix.length);
  if (!FRAME_NUMBER.test(digits)) return undefined;
  return frameName(sequence, Number(digits)) === name ? Number(digits) : undefined;
}

/** The numbers of the frames that are on disk, in no order. */
export async function* existingFrames(sequence: FileSequence): AsyncGenerator<number> {
  try {
    for await (const entry of await opendir(sequence.folder, { bufferSize: 1024 })) {
      const number = frameNumber(sequence, entry.name);
      if (number !== undefined) yield number;
    }
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw writeFault(sequence.folder, error);
  }
}
