import { open } from 'node:fs/promises';
import type Sharp from 'sharp';
import type { Size } from '../../protocol/frame.ts';
import type { ImageFormat } from '../../protocol/output.ts';
import type { ChannelOrder, RawFrame } from './sink.ts';

interface ImageEncoder {
  extensions: string[];
  order: ChannelOrder;
  /** The file's bytes, in pieces that may share the frame's memory. Heavy work runs on other threads. */
  encode(frame: RawFrame): Promise<Uint8Array[]>;
  measure(path: string): Promise<Size>;
}

// Tuned Huffman tables and deeper compression would take several times as long as the rest of a frame.
const JPEG_OPTIONS = { quality: 95, optimiseCoding: false };
const PNG_OPTIONS = { compressionLevel: 1 };
const TGA_HEADER_BYTES = 18;

export const IMAGE_FORMATS: Record<ImageFormat, ImageEncoder> = {
  jpeg: {
    extensions: ['.jpg', '.jpeg'],
    order: 'rgb',
    encode: async (frame) => [await (await upright(frame)).jpeg(JPEG_OPTIONS).toBuffer()],
    measure: measureWithSharp,
  },
  png: {
    extensions: ['.png'],
    order: 'rgb',
    encode: async (frame) => [await (await upright(frame)).png(PNG_OPTIONS).toBuffer()],
    measure: measureWithSharp,
  },
  tga: {
    extensions: ['.tga'],
    order: 'bgr',
    encode: async (frame) => [tgaHeader(frame), frame.bytes],
    measure: measureTga,
  },
};

let loading: Promise<typeof Sharp> | undefined;

function loadSharp(): Promise<typeof Sharp> {
  loading ??= import('sharp').then(({ default: sharp }) => {
    // No frame is ever seen twice.
    sharp.cache(false);
    return sharp;
  });
  return loading;
}

async function upright({ bytes, width, height }: RawFrame): Promise<ReturnType<typeof Sharp>> {
  return (await loadSharp())(bytes, { raw: { width, height, channels: 3 }, limitInputPixels: false }).flip();
}

async function measureWithSharp(path: string): Promise<Size> {
  return (await loadSharp())(path, { limitInputPixels: false }).metadata();
}

/** Uncompressed, 24 bits, bottom row first. */
function tgaHeader({ width, height }: RawFrame): Uint8Array {
  const header = Buffer.alloc(TGA_HEADER_BYTES);
  header.writeUInt8(2, 2);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt8(24, 16);
  return header;
}

async function measureTga(path: string): Promise<Size> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(TGA_HEADER_BYTES)).finally(() => file.close());
  return { width: buffer.readUInt16LE(12), height: buffer.readUInt16LE(14) };
}
