import { statSync } from 'node:fs';
import { hasFfmpeg } from '../../system/ffmpeg.ts';
import { missingPart } from '../../system/parts.ts';
import type { PictureContext, PictureSource } from '../types.ts';
import { cameraFeed } from './camera.ts';
import { type CameraMode, isDeviceNumber } from './cameras.ts';
import { FileSource } from './file-source.ts';
import type { Layout } from './layout.ts';
import { LiveSource } from './live-source.ts';
import { snapshotFeed } from './snapshots.ts';

const FILE_EXTENSION = /\.[a-z][a-z\d]{1,4}$/i;

export interface CameraSpec {
  /** A device's number, name or path, or a video file. */
  device: string;
  /** As early glslr gave it: Y in red, and in green U for even columns and V for odd ones. */
  yuv: boolean;
  mode?: CameraMode;
}

/** Its top row comes first, as in glslr. */
export function openCamera(spec: CameraSpec, context: PictureContext): PictureSource {
  const source = openDevice(spec, { maxSide: context.maxSide, firstRow: 'top' }, context);
  return Object.assign(source, { raw: spec.yuv });
}

function openDevice({ device, mode }: CameraSpec, layout: Layout, context: PictureContext): PictureSource {
  if (namesFile(device)) return new FileSource({ path: device }, layout, context);
  if (hasFfmpeg())
    return new LiveSource(`Camera ${device}`, cameraFeed(device, mode, layout, context.warn), context);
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
