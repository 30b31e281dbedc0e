import { UserError } from '../../errors.ts';
import type { Picture } from '../types.ts';

const HEADER_BYTES = 18;
const MAPPED = 1;
const TRUE_COLOUR = 2;
const GREY = 3;
const RUN_LENGTH = 8;
const ALPHA_BITS = 0x0f;
const RIGHT_FIRST = 0x10;
const TOP_FIRST = 0x20;
const LONGEST_RUN = 128;
/** The same limit as sharp's. */
const MAX_PIXELS = 16_383 ** 2;

/** Turns a pixel, read as a little-endian number, into 0xRRGGBBAA. */
type Unpack = (value: number) => number;

/** Reads a true-colour, grey or colour-mapped TGA, plain or run-length coded. Top row first. */
export function decodeTga(bytes: Buffer): Picture {
  if (bytes.length < HEADER_BYTES) throw cutShort();
  const type = bytes.readUInt8(2);
  const width = bytes.readUInt16LE(12);
  const height = bytes.readUInt16LE(14);
  const depth = bytes.readUInt8(16);
  const flags = bytes.readUInt8(17);
  const palette = readPalette(bytes);
  const unpack = unpacker(type & ~RUN_LENGTH, depth, palette.colours);
  const count = width * height;
  if (!unpack || count === 0) throw new UserError('it is not a TGA picture');
  if (count > MAX_PIXELS) throw new UserError(`it has more than ${MAX_PIXELS} pixels`);

  const pixelBytes = Math.ceil(depth / 8);
  const stored = bytes.subarray(palette.end);
  const data = type & RUN_LENGTH ? expandRuns(stored, count, pixelBytes) : stored;
  if (data.length < count * pixelBytes) throw cutShort();

  const pixels = new Uint8Array(count * 4);
  const view = new DataView(pixels.buffer);
  let anyAlpha = 0;
  for (let row = 0; row < height; row++) {
    const y = flags & TOP_FIRST ? row : height - 1 - row;
    for (let column = 0; column < width; column++) {
      const x = flags & RIGHT_FIRST ? width - 1 - column : column;
      const colour = unpack(data.readUIntLE((row * width + column) * pixelBytes, pixelBytes));
      anyAlpha |= colour & 0xff;
      view.setUint32((y * width + x) * 4, colour);
    }
  }
  // Some programs write 32 bits a pixel, declare no alpha and leave the fourth byte at zero.
  if (!anyAlpha && !(flags & ALPHA_BITS)) for (let at = 3; at < pixels.length; at += 4) pixels[at] = 255;
  return { width, height, pixels };
}

function unpacker(kind: number, depth: number, palette: number[] = []): Unpack | undefined {
  const grey = (value: number): number => (value & 0xff) * 0x01010100;
  const fiveBits = (value: number): number => Math.round(((value & 31) * 255) / 31);
  if (kind === MAPPED && (depth === 8 || depth === 16)) return (index) => palette[index] ?? 0xff;
  if (kind === GREY && depth === 8) return (value) => grey(value) | 0xff;
  if (kind === GREY && depth === 16) return (value) => grey(value) | (value >> 8);
  if (kind !== TRUE_COLOUR) return undefined;
  if (depth === 32) return (value) => (value << 8) | (value >>> 24);
  if (depth === 24) return (value) => (value << 8) | 0xff;
  if (depth !== 15 && depth !== 16) return undefined;
  return (value) =>
    (fiveBits(value >> 10) << 24) | (fiveBits(value >> 5) << 16) | (fiveBits(value) << 8) | 0xff;
}

function readPalette(bytes: Buffer): { colours: number[]; end: number } {
  const start = HEADER_BYTES + bytes.readUInt8(0);
  const colours: number[] = [];
  if (bytes.readUInt8(1) === 0) return { colours, end: start };

  const first = bytes.readUInt16LE(3);
  const length = bytes.readUInt16LE(5);
  const depth = bytes.readUInt8(7);
  const entryBytes = Math.ceil(depth / 8);
  const end = start + length * entryBytes;
  const unpack = unpacker(TRUE_COLOUR, depth);
  if (!unpack) throw new UserError('it is not a TGA picture');
  if (end > bytes.length) throw cutShort();
  for (let entry = 0; entry < length; entry++) {
    colours[first + entry] = unpack(bytes.readUIntLE(start + entry * entryBytes, entryBytes));
  }
  return { colours, end };
}

function expandRuns(packets: Buffer, count: number, pixelBytes: number): Buffer {
  // Checked first, so that a few bytes can't claim a gigabyte.
  if ((packets.length / (1 + pixelBytes)) * LONGEST_RUN < count) throw cutShort();
  const data = Buffer.alloc(count * pixelBytes);
  let read = 0;
  for (let written = 0; written < data.length; ) {
    if (read >= packets.length) throw cutShort();
    const head = packets.readUInt8(read++);
    const length = Math.min(((head % LONGEST_RUN) + 1) * pixelBytes, data.length - written);
    const end = read + (head >= LONGEST_RUN ? pixelBytes : length);
    if (end > packets.length) throw cutShort();
    data.fill(packets.subarray(read, end), written, written + length);
    read = end;
    written += length;
  }
  return data;
}

function cutShort(): UserError {
  return new UserError('the file is cut short');
}
