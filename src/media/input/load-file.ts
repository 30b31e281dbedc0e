import { open, readFile, stat } from 'node:fs/promises';
import { codeOf, messageOf, type Say, UserError } from '../../errors.ts';
import type { PictureContext, PictureSource } from '../types.ts';
import { ClipSource, secondsOf } from './clip-source.ts';
import { openHap } from './hap.ts';
import { type Clip, clipOf, decodeClip, still } from './image.ts';
import { type Layout, scalingNote } from './layout.ts';
import { freshMemory } from './raw-video.ts';
import { decodeTga } from './tga.ts';
import { LiveVideo, SteppedVideo } from './video.ts';
import { probeVideo, type Video } from './video-probe.ts';
import { VideoReader } from './video-reader.ts';
import { decodeVolume } from './volume.ts';

/** Only a shortcut: a video under any other name is found out by its content. */
const VIDEO_NAME = /\.(mp4|m4v|mov|mkv|webm|avi|mpe?g|m2?ts|ts|mxf|ogv|wmv|flv|y4m|apng)$/i;
const MAX_IMAGE_BYTES = 2 ** 30;
const HEAD_BYTES = 256;
/** sharp would show only its first picture. */
const ANIMATED_PNG = /^\x89PNG(?:(?!IDAT).)*acTL/s;

/** What to say of a file that could not be opened, by its first bytes. */
const REFUSALS: [head: RegExp, cause: string][] = [
  // sharp knows the container of a phone's photos, but ships no decoder for what is in it.
  [/^.{4}ftyphe[iv][cx]/s, 'it is HEIC. Export it as JPEG or PNG'],
  [/^#\?(RADIANCE|RGBE)/, 'it is Radiance HDR, which takes ffmpeg 6 or later. Export it as EXR or PNG'],
  [
    /^(\xef\xbb\xbf)?\s*(#EXTM3U|\[playlist\]|ffconcat version|file '|(<\?xml.*)?<(MPD|playlist|asx)\b)/is,
    'it is a playlist, and not an image or a video. Give one of the files that it names',
  ],
  [/^version https:\/\/git-lfs/, 'it is a pointer of Git LFS. Run "git lfs pull"'],
];

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'you have no permission to read it',
};

const ASSUMPTIONS = {
  pq: 'is HDR (PQ). It is shown as SDR, with 203 nits as white and what is brighter compressed.',
  hlg: 'is HDR (HLG). It is shown as SDR, with 203 nits as white and what is brighter compressed.',
  linear: 'holds linear light. It is shown as sRGB, with 1 as white.',
};

export interface FileContext extends PictureContext {
  /** Something is wrong with the file, and it plays on as well as it can. It takes the cause. */
  fault: Say;
  /** It is said once, however often it is given. */
  note: Say;
}

/** Opens an image with sharp, and whatever sharp does not read with ffmpeg. */
export async function loadFile(path: string, layout: Layout, context: FileContext): Promise<PictureSource> {
  const found = await identify(path, layout);
  const scaling = scalingNote(path, 'frames' in found ? found.original : found.size, layout.maxSide);
  if (scaling) context.note(scaling);
  if ('frames' in found) return new ClipSource(found);

  const { transfer } = found.pictures.untagged;
  if (transfer) context.note(`${path} ${ASSUMPTIONS[transfer]}`);
  if (found.isCutShort) context.fault('it is cut short, so only its first part plays. Copy it again');
  if (found.duration === Infinity) return new ClipSource(await onlyPicture(found, layout));
  const hap = await openHap(found, layout, context);
  return hap ?? new (context.live ? LiveVideo : SteppedVideo)(found, layout, context);
}

/** The seconds of one loop, which for a still are infinite, or why it can't be shown. */
export function measureFile(path: string, maxSide: number): Promise<{ seconds: number } | { fault: string }> {
  return identify(path, { maxSide, firstRow: 'top' }).then(
    (found) => ({ seconds: 'frames' in found ? secondsOf(found) : found.duration }),
    (error) => ({ fault: causeOf(error) }),
  );
}

/** One line, with no full stop. */
export function causeOf(error: unknown): string {
  const [cause = ''] = (FILE_FAULTS[codeOf(error) ?? ''] ?? messageOf(error)).split('\n');
  return cause.replace(/[.: ]+$/, '');
}

async function identify(path: string, layout: Layout): Promise<Clip | Video> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new UserError(stats.isDirectory() ? 'it is a folder' : 'it is not a file');
  if (stats.size === 0) throw new UserError('the file is empty');
  const head = await headOf(path);
  const mayBeImage = !VIDEO_NAME.test(path) && stats.size <= MAX_IMAGE_BYTES;
  try {
    // Without ffmpeg, the first picture of an animated PNG is better than none.
    const animated = ANIMATED_PNG.test(head) ? await probeVideo(path).catch(() => undefined) : undefined;
    return animated ?? (mayBeImage ? await readImage(path, layout) : undefined) ?? (await probeVideo(path));
  } catch (error) {
    const cause = REFUSALS.find(([pattern]) => pattern.test(head))?.[1];
    throw cause ? new UserError(cause) : error;
  }
}

async function headOf(path: string): Promise<string> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close());
  return buffer.toString('latin1', 0, bytesRead);
}

async function readImage(path: string, layout: Layout): Promise<Clip | undefined> {
  const bytes = await readFile(path);
  const volume = decodeVolume(bytes, layout.maxSide);
  if (volume) return still(volume, volume);
  const clip = await decodeClip(bytes, layout).catch((error) => {
    throw error instanceof UserError ? error : new UserError(`it can't be decoded (${causeOf(error)})`);
  });
  // Nothing in a TGA says that it is one.
  return clip ?? (/\.tga$/i.test(path) ? clipOf(decodeTga(bytes), layout) : undefined);
}

async function onlyPicture(video: Video, layout: Layout): Promise<Clip> {
  const reader = new VideoReader(video, layout, { allocate: freshMemory });
  const first = await reader.advanceTo(0).finally(() => reader.close());
  if (!first) throw new UserError('it holds no picture');
  return still(first.picture, video.size);
}
