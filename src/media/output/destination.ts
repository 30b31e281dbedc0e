import { extname, join, resolve } from 'node:path';
import { UsageError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Destination, ImageFormat, VideoFormat } from '../../protocol/output.ts';
import { parseSequence } from './file-sequence.ts';
import { IMAGE_FORMATS } from './image-formats.ts';
import { VIDEO_FORMATS } from './video-formats.ts';

const IMAGES = Object.keys(IMAGE_FORMATS) as ImageFormat[];
const VIDEOS = Object.keys(VIDEO_FORMATS) as VideoFormat[];

/** Reads `--out`: the extension picks the format. */
export function parseDestination(out: string): Destination {
  if (out === '-') return { kind: 'video', format: 'y4m' };
  const extension = extname(out).toLowerCase();
  const image = IMAGES.find((format) => IMAGE_FORMATS[format].extensions.includes(extension));
  if (image) return { kind: 'images', sequence: parseSequence(out, image) };
  const video = VIDEOS.find((format) => VIDEO_FORMATS[format].extension === extension);
  if (video) return { kind: 'video', format: video, path: resolve(out) };

  const images = IMAGES.flatMap((format) => IMAGE_FORMATS[format].extensions).join(', ');
  const videos = VIDEOS.map((format) => VIDEO_FORMATS[format].extension).join(', ');
  throw new UsageError(
    `--out ${out} does not end in a known format. Name frames like f_%05d.png (${images}), ` +
      `or a video (${videos}), or give - for Y4M on standard output.`,
  );
}

/** Refuses a size that the destination's codec would refuse. */
export function checkSize(destination: Destination, size: Size): void {
  if (destination.kind !== 'video') return;
  const { title, even } = VIDEO_FORMATS[destination.format];
  if (even.every((side) => size[side] % 2 === 0)) return;
  const nearest = { ...size };
  for (const side of even) nearest[side] += size[side] % 2;
  throw new UsageError(
    `${title} needs an even ${even.join(' and ')}, and ${size.width}x${size.height} is odd. ` +
      `Use --size ${nearest.width}x${nearest.height}, or render to .webm or to frames.`,
  );
}

/** The destination as messages name it. */
export function describeDestination(destination: Destination): string {
  if (destination.kind === 'video') return destination.path ?? 'standard output';
  const { folder, prefix, digits, suffix } = destination.sequence;
  return join(folder, digits === undefined ? prefix : `${prefix}%0${digits}d${suffix}`.replace('%00d', '%d'));
}
