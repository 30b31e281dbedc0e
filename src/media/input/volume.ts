import { UserError } from '../../errors.ts';
import type { Picture } from '../types.ts';

const HEADER_BYTES = 20;
const BYTES = 0;
const FLOATS = 10;

/** Shadertoy's `.bin`, as a picture with its slices one above the other. Undefined for any other file. */
export function decodeVolume(file: Buffer, maxSide: number): Picture | undefined {
  if (file.length < HEADER_BYTES || file.toString('latin1', 0, 4) !== 'BIN\0') return undefined;
  const [width = 0, rows = 0, depth = 0] = [4, 8, 12].map((at) => file.readUInt32LE(at));
  const [channels, format, height] = [file.readUInt8(16), file.readUInt16LE(18), rows * depth];
  if (width !== rows || height < 1 || height > maxSide) {
    throw new UserError(
      `it is a volume of ${width}x${rows}x${depth}. Its slices must be square, with ${maxSide} rows in all at most`,
    );
  }
  const size = format === FLOATS ? 4 : 1;
  const isKnown = channels >= 1 && channels <= 4 && (format === BYTES || format === FLOATS);
  if (!isKnown || file.length < HEADER_BYTES + width * height * channels * size)
    throw new UserError('it is a damaged volume');
  const pixels = new Uint8ClampedArray(width * height * 4);
  for (let texel = 0; texel < width * height; texel++) {
    pixels[texel * 4 + 3] = 255;
    for (let channel = 0; channel < channels; channel++) {
      const at = HEADER_BYTES + (texel * channels + channel) * size;
      pixels[texel * 4 + channel] = format === FLOATS ? 255 * file.readFloatLE(at) : file.readUInt8(at);
    }
  }
  return { width, height, pixels: new Uint8Array(pixels.buffer) };
}
