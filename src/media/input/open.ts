import type { PictureContext, PictureSource } from '../types.ts';
import { openCamera } from './camera-source.ts';
import { FileSource, type FileSpec } from './file-source.ts';
import { openSony } from './sony.ts';

/** Every kind of picture source. Each returns at once: faults go to `context.warn`, or in a render to `seek`. */
const SOURCES = {
  /** A still, a video or an animated GIF. Upright: its bottom row comes first. */
  file: (spec: FileSpec, context: PictureContext): PictureSource =>
    new FileSource(spec, { maxSide: context.maxSide, firstRow: 'bottom' }, context),
  camera: openCamera,
  sony: openSony,
};

type SourceTable = typeof SOURCES;

/** A kind of source, and what that kind needs to open one. */
export type PictureSpec = {
  [Kind in keyof SourceTable]: { kind: Kind } & Parameters<SourceTable[Kind]>[0];
}[keyof SourceTable];

export function openPicture(spec: PictureSpec, context: PictureContext): PictureSource {
  const open = SOURCES[spec.kind] as (spec: PictureSpec, context: PictureContext) => PictureSource;
  return open(spec, context);
}
