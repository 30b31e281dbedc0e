import { readFile, stat } from 'node:fs/promises';
import { messageOf, UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { PictureContext, PictureSource } from '../types.ts';
import { ClipSource } from './clip-source.ts';
import { type Clip, clipOf, decodeClip, still } from './image.ts';
import type { Layout } from './layout.ts';
import { LiveSource } from './live-source.ts';
import { decodeTga } from './tga.ts';
import { SteppedVideo, videoFeed } from './video.ts';
import { measureVideo, probeVideo, type Video } from './video-probe.ts';
import { decodeVolume } from './volume.ts';

/** Only a shortcut: a video under any other name is found out by its content. */
const VIDEO_NAME = /\.(mp4|m4v|mov|mkv|webm|avi|mpe?g|m2?ts|ogv|wmv|flv|y4m|apng)$/i;
/** sharp knows the container of a phone's photos, but ships no decoder for what is in it. */
const HEIC_BRAND = /^ftyphe[iv][cx]$/;
const MAX_IMAGE_BYTES = 2 ** 30;

export interface LoadedFile {
  source: PictureSource;
  /** Before any scaling down. */
  original: Size;
}

/** Opens an image with sharp, and whatever sharp does not read with ffmpeg. */
export async function loadFile(path: string, layout: Layout, context: PictureContext): Promise<LoadedFile> {
  const play = (clip: Clip): LoadedFile => ({
    source: new ClipSource(clip, context.live),
    original: clip.original,
  });
  const clip = await readImage(path, layout);
  if (clip) return play(clip);

  const video = await probeVideo(path);
  if (video.still) return play(await onlyPicture(video, layout));
  const source = context.live
    ? new LiveSource(path, videoFeed(video, layout), context)
    : new SteppedVideo(video, await measureVideo(video), layout);
  return { source, original: video.size };
}

async function readImage(path: string, layout: Layout): Promise<Clip | undefined> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new UserError(stats.isDirectory() ? 'it is a folder' : 'it is not a file');
  if (stats.size === 0) throw new UserError('the file is empty');
  if (VIDEO_NAME.test(path) || stats.size > MAX_IMAGE_BYTES) return undefined;
  const bytes = await readFile(path);
  const volume = decodeVolume(bytes, layout.maxSide);
  if (volume) return still(volume, volume);
  const clip = await decodeClip(bytes, layout).catch((error) => {
    if (HEIC_BRAND.test(bytes.toString('latin1', 4, 12)))
      throw new UserError('it is HEIC. Export it as JPEG or PNG');
    throw new UserError(`it can't be decoded (${messageOf(error).split('\n')[0]})`);
  });
  // Nothing in a TGA says that it is one.
  return clip ?? (/\.tga$/i.test(path) ? clipOf(decodeTga(bytes), layout) : undefined);
}

async function onlyPicture(video: Video, layout: Layout): Promise<Clip> {
  const source = new SteppedVideo(video, await measureVideo(video), layout);
  await source.seek(0).finally(() => source.close());
  const picture = source.take();
  if (!picture) throw new UserError('it holds no picture');
  return still(picture, video.size);
}
