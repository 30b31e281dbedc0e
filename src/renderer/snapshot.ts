import type { Size } from '../protocol/frame.ts';
import type { RequestOf } from '../protocol/messages.ts';
import { Compositor } from './compositor.ts';
import type { Target } from './gpu/texture.ts';
import type { Resources } from './resources.ts';

const PREVIEW_QUALITY = 75;

/** Encodes a small picture, from RGBA with the bottom row first. */
export async function previewJpeg(pixels: Uint8Array, { width, height }: Size): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp(pixels, { raw: { width, height, channels: 4 } })
    .removeAlpha()
    .flip()
    .jpeg({ quality: PREVIEW_QUALITY, optimiseCoding: false })
    .toBuffer();
}

function topRowFirst(pixels: Uint8Array, { width, height }: Size): Uint8Array {
  const stride = width * 4;
  const turned = new Uint8Array(pixels.length);
  for (let row = 0; row < height; row++) {
    turned.set(pixels.subarray(row * stride, (row + 1) * stride), (height - 1 - row) * stride);
  }
  return turned;
}

export async function takeSnapshot(
  resources: Resources,
  { frames, jpeg }: RequestOf<'snapshot'>,
): Promise<Uint8Array> {
  const compositor = new Compositor(resources);
  try {
    let picture: Target | undefined;
    for (const frame of frames) {
      await resources.fetchPictures(frame);
      picture = compositor.draw(frame);
    }
    if (!picture) throw new Error('a snapshot needs a frame');
    return (jpeg ? previewJpeg : topRowFirst)(picture.read(), picture);
  } finally {
    compositor.destroy();
  }
}
