import type { Sharp, SharpOptions } from 'sharp';
import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Picture } from '../types.ts';
import { byteLength, fitted, type Layout } from './layout.ts';

/** An animation larger than this, once decoded, is not held in memory. */
const MAX_ANIMATION_MIB = 256;
/** Browsers show a frame that asks for 10 ms or less for 100 ms, and GIFs are made to look right there. */
const SHORTEST_DELAY_MS = 20;
const DEFAULT_DELAY_MS = 100;

/** A still is a clip of one frame. */
export interface Clip {
  /** Before any scaling down. */
  original: Size;
  frames: { picture: Picture; milliseconds: number }[];
}

async function openImage(bytes: Uint8Array, options?: SharpOptions): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  // Cameras write JPEGs with small flaws, which the default of 'warning' refuses.
  return sharp(bytes, { failOn: 'error', autoOrient: true, ...options });
}

/** Undefined where sharp does not know the format, or for a GIF that is too long to hold. */
export async function decodeClip(bytes: Uint8Array, layout: Layout): Promise<Clip | undefined> {
  const image = await openImage(bytes);
  const metadata = await image.metadata().catch((error: Error) => {
    if (!error.message.includes('unsupported image format')) throw error;
  });
  if (!metadata) return undefined;
  const { autoOrient: original, delay = [] } = metadata;
  if (delay.length < 2) return still(await toPicture(image, layout), original);

  const size = fitted(original, layout.maxSide);
  const frameBytes = byteLength(size);
  const mib = Math.ceil((frameBytes * delay.length) / 2 ** 20);
  if (mib > MAX_ANIMATION_MIB) {
    if (metadata.format === 'gif') return undefined;
    throw new UserError(
      `its ${delay.length} pictures of ${size.width}x${size.height} come to ${mib} MiB, and the limit for an ` +
        `animation is ${MAX_ANIMATION_MIB} MiB. Make it smaller, or export it as a video`,
    );
  }
  // sharp stacks the frames into one tall picture, so flipping it also reverses their order.
  const animation = await openImage(bytes, { animated: true });
  const { pixels } = await toPicture(animation, layout);
  const frames = delay.map((milliseconds, index) => {
    const place = layout.firstRow === 'top' ? index : delay.length - 1 - index;
    return {
      picture: { ...size, pixels: pixels.subarray(place * frameBytes, (place + 1) * frameBytes) },
      milliseconds: milliseconds < SHORTEST_DELAY_MS ? DEFAULT_DELAY_MS : milliseconds,
    };
  });
  return { original, frames };
}

export async function decodePicture(bytes: Uint8Array, layout: Layout): Promise<Picture> {
  return toPicture(await openImage(bytes), layout);
}

/** Makes a still of a picture that was decoded elsewhere, with its top row first. */
export async function clipOf({ width, height, pixels }: Picture, layout: Layout): Promise<Clip> {
  const image = await openImage(pixels, { raw: { width, height, channels: 4 } });
  return still(await toPicture(image, layout), { width, height });
}

export function still(picture: Picture, original: Size): Clip {
  return { original, frames: [{ picture, milliseconds: Infinity }] };
}

async function toPicture(image: Sharp, { maxSide, firstRow }: Layout): Promise<Picture> {
  const { data, info } = await image
    .resize(maxSide, maxSide, { fit: 'inside', withoutEnlargement: true })
    .flip(firstRow === 'bottom')
    .toColourspace('srgb')
    .ensureAlpha()
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, pixels: data };
}
