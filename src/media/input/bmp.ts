import { UserError } from '../../errors.ts';
import type { Picture } from '../types.ts';

const HEADER_BYTES = 54;

/** Reads the plain 24-bit BMP that node-webcam gives on Windows, which sharp does not. Top row first. */
export function decodeBmp(bytes: Buffer): Picture {
  const unreadable = new UserError('its still is not a whole 24-bit BMP');
  if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, 2) !== 'BM') throw unreadable;
  const start = bytes.readUInt32LE(10);
  const width = bytes.readInt32LE(18);
  const signedHeight = bytes.readInt32LE(22);
  const height = Math.abs(signedHeight);
  const rowBytes = Math.ceil((width * 3) / 4) * 4;
  const plain = bytes.readUInt16LE(28) === 24 && bytes.readUInt32LE(30) === 0;
  if (!plain || width < 1 || height < 1 || start + rowBytes * height > bytes.length) throw unreadable;

  const pixels = Buffer.alloc(width * height * 4);
  for (let y = 0; y < height; y++) {
    const row = start + (signedHeight < 0 ? y : height - 1 - y) * rowBytes;
    for (let x = 0; x < width; x++) {
      pixels.writeUInt32BE(bytes.readUIntLE(row + x * 3, 3) * 256 + 255, (y * width + x) * 4);
    }
  }
  return { width, height, pixels };
}
