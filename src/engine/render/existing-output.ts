import { lstat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type Say, UserError } from '../../errors.ts';
import { existingFrames, framePath } from '../../media/output/file-sequence.ts';
import { IMAGE_FORMATS } from '../../media/output/image-formats.ts';
import { writeFault } from '../../media/output/write-fault.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Destination, FileSequence } from '../../protocol/output.ts';
import type { Span } from './plan.ts';

export type IfExists = 'refuse' | 'overwrite' | 'resume';

export function folderOf(destination: Destination): string | undefined {
  if (destination.kind === 'images') return destination.sequence.folder;
  return destination.path && dirname(destination.path);
}

/** Refuses to replace files unless told to. Returns the numbers of the frames that a resumed render keeps. */
export async function checkExisting(
  { destination, size, ifExists }: { destination: Destination; size: Size; ifExists: IfExists },
  span: Span,
): Promise<Set<number>> {
  if (destination.kind === 'video') {
    if (destination.path) await checkFile(destination.path, ifExists);
    return new Set();
  }
  const { sequence } = destination;
  if (sequence.digits === undefined) {
    const isThere = await checkFile(framePath(sequence, span.first), ifExists);
    return new Set(isThere && ifExists === 'resume' ? [span.first] : []);
  }
  if (ifExists === 'overwrite') return new Set();

  const found: number[] = [];
  for await (const number of existingFrames(sequence)) {
    if (number >= span.first && number <= span.last) found.push(number);
  }
  const [first] = found.sort((a, b) => a - b);
  if (first === undefined || ifExists === 'resume') return keptFrames(sequence, found, size);
  throw new UserError(
    `${framePath(sequence, first)} exists already. Choose another --out, add --overwrite to replace the ` +
      'frames that are there, or --resume to add only the missing ones.',
  );
}

/** Whether the file is there. */
async function checkFile(path: string, ifExists: IfExists): Promise<boolean> {
  const found = await lstat(path).catch(() => undefined);
  if (found && !found.isFile() && !found.isSymbolicLink()) {
    throw new UserError(`${path} is not an ordinary file. Choose another --out, or - to write to a pipe.`);
  }
  if (found && ifExists === 'refuse') throw writeFault(path, { code: 'EEXIST' });
  return found !== undefined;
}

async function keptFrames(sequence: FileSequence, found: number[], size: Size): Promise<Set<number>> {
  const kept = new Set<number>();
  for (const number of found) {
    // A power cut can leave the newest files empty.
    if ((await lstat(framePath(sequence, number))).size > 0) kept.add(number);
  }
  const [sample] = kept;
  if (sample !== undefined) await checkSize(sequence, framePath(sequence, sample), size);
  return kept;
}

async function checkSize({ format }: FileSequence, path: string, wanted: Size): Promise<void> {
  const found = await IMAGE_FORMATS[format].measure(path).catch(() => undefined);
  if (!found || (found.width === wanted.width && found.height === wanted.height)) return;
  throw new UserError(
    `${path} is ${found.width}x${found.height}, but this render is ${wanted.width}x${wanted.height}. ` +
      'Resume with the options that began it, or choose another --out.',
  );
}

/** A longer render that was overwritten leaves its end behind, which a player would take for part of this one. */
export async function warnOfLeftovers(sequence: FileSequence, { last }: Span, warn: Say): Promise<void> {
  for await (const number of existingFrames(sequence)) {
    if (number === last + 1)
      warn(`The frames from ${framePath(sequence, number)} on are from an earlier render.`);
  }
}
