import { statSync } from 'node:fs';
import { hasFfmpeg } from '../../system/ffmpeg.ts';
import { missingPart } from '../../system/parts.ts';
import type { PictureContext, PictureSource, PictureSpec } from '../types.ts';
import { cameraFeed } from './camera.ts';
import { isDeviceNumber } from './cameras.ts';
import { FileSource } from './file-source.ts';
import type { Layout } from './layout.ts';
import { LiveSource } from './live-source.ts';
import { asRawYuv } from './raw-yuv.ts';
import { snapshotFeed } from './snapshots.ts';
import { sonyFeed } from './sony.ts';

const FILE_EXTENSION = /\.[a-z][a-z\d]{1,4}$/i;

/** Returns at once and never throws: faults go to `context.warn`, or in a render to `seek`. */
export function openPicture(spec: PictureSpec, context: PictureContext): PictureSource {
  const layout: Layout = { maxSide: context.maxSide, firstRow: spec.kind === 'file' ? 'bottom' : 'top' };
  switch (spec.kind) {
    case 'file':
      return new FileSource(spec.path, layout, context);
    case 'sony':
      return new LiveSource(`Sony camera at ${spec.url}`, sonyFeed(spec.url, layout), context);
    case 'camera': {
      const source = openCamera(spec.device, layout, context);
      return spec.yuv ? asRawYuv(source) : source;
    }
  }
}

function openCamera(device: string, layout: Layout, context: PictureContext): PictureSource {
  if (namesFile(device)) return new FileSource(device, layout, context);
  if (hasFfmpeg()) return new LiveSource(`Camera ${device}`, cameraFeed(device, layout), context);
  context.warn(`The camera falls back to stills, which is slow, because ${missingPart('ffmpeg')}`);
  return new LiveSource(`Camera ${device}`, snapshotFeed(device, layout), context);
}

function namesFile(device: string): boolean {
  if (isDeviceNumber(device)) return false;
  try {
    return !statSync(device).isCharacterDevice();
  } catch {
    // It may appear later, so go by the look of its name.
    return FILE_EXTENSION.test(device);
  }
}
