import { statSync } from 'node:fs';
import { hasFfmpeg } from '../../system/ffmpeg.ts';
import { missingPart } from '../../system/parts.ts';
import type { PictureContext, PictureSource } from '../types.ts';
import { cameraFeed } from './camera.ts';
import { isDeviceNumber } from './cameras.ts';
import { FileSource } from './file-source.ts';
import type { Layout } from './layout.ts';
import { LiveSource } from './live-source.ts';
import { asRawYuv } from './raw-yuv.ts';
import { snapshotFeed } from './snapshots.ts';

const FILE_EXTENSION = /\.[a-z][a-z\d]{1,4}$/i;

export interface CameraSpec {
  /** A device's number, name or path, or a video file. */
  device: string;
  yuv: boolean;
}

/** Its top row comes first, as in glslr. */
export function openCamera({ device, yuv }: CameraSpec, context: PictureContext): PictureSource {
  const source = openDevice(device, { maxSide: context.maxSide, firstRow: 'top' }, context);
  return yuv ? asRawYuv(source) : source;
}

function openDevice(device: string, layout: Layout, context: PictureContext): PictureSource {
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
