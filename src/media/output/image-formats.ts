import type { Sharp } from 'sharp';
import type { ImageFormat } from '../../protocol/output.ts';
import type { ChannelOrder, RawFrame } from './sink.ts';

interface ImageEncoder {
  extensions: string[];
  order: ChannelOrder;
  /** The file's bytes, in pieces that may share the frame's memory. Heavy work runs on other threads. */
  encode(frame: RawFrame): Promise<Uint8Array[]>;
}

// Tuned Huffman tables and deeper compression would take several times as long as the rest of a frame.
const JPEG_OPTIONS = { quality: 95, optimiseCoding: false };
const PNG_OPTIONS = { compressionLevel: 1 };

export const IMAGE_FORMATS: Record<ImageFormat, ImageEncoder> = {
  jpeg: {
    extensions: ['.jpg', '.jpeg'],
    order: 'rgb',
    encode: async (frame) => [await (await upright(frame)).jpeg(JPEG_OPTIONS).toBuffer()],
  },
  png: {
    extensions: ['.png'],
    order: 'rgb',
    encode: async (frame) => [await (await upright(frame)).png(PNG_OPTIONS).toBuffer()],
  },
  tga: {
    extensions: ['.tga'],
    order: 'bgr',
    encode: async (frame) => [tgaHeader(frame), frame.bytes],
  },
};

async function upright({ bytes, width, height }: RawFrame): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  return sharp(bytes, { raw: { width, height, channels: 3 }, limitInputPixels: false }).flip();
}

/** Uncompressed, 24 bits, bottom row first. */
function tgaHeader({ width, height }: RawFrame): Uint8Array {
  const header = Buffer.alloc(18);
  header.writeUInt8(2, 2);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt8(24, 16);
  return header;
}
