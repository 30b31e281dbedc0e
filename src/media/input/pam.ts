import type { Size } from '../../protocol/frame.ts';
import type { Picture } from '../types.ts';
import { byteLength, type Layout } from './layout.ts';

const HEADER_END = 'ENDHDR\n';
const HEADER = /^P7\nWIDTH ([1-9]\d*)\nHEIGHT ([1-9]\d*)\nDEPTH 4\nMAXVAL 255\n/;
const MAX_HEADER = 128;

/**
 * ffmpeg's arguments for writing each picture of its input once, as PAM on stdout. PAM is raw RGBA
 * behind a short header, so we need not guess the size that a camera or a rotated video will have.
 */
export function pamOutput({ maxSide, firstRow }: Layout, lastFilters: string[] = []): string[] {
  const scale = `min(1,${maxSide}/max(iw*sar,ih))`;
  const filters = [
    ...(firstRow === 'bottom' ? ['vflip'] : []),
    `scale='max(1,round(iw*sar*${scale}))':'max(1,round(ih*${scale}))'`,
    'format=rgba',
    ...lastFilters,
  ];
  return [
    ...['-map', '0:V:0', '-vf', filters.join(','), '-fps_mode', 'passthrough'],
    // Each further encoder thread would hold one picture back.
    ...['-c:v', 'pam', '-threads', '1'],
    ...['-avioflags', 'direct', '-f', 'image2pipe', 'pipe:1'],
  ];
}

/**
 * The pictures in a PAM stream, however it is cut into chunks. Each is written into the memory that
 * `allocate` returns, which is not asked for until the picture before has been dealt with.
 */
export async function* readPam(
  chunks: AsyncIterable<Buffer>,
  allocate: (size: Size) => Uint8Array,
): AsyncGenerator<Picture, void> {
  let header = '';
  let picture: Picture | undefined;
  let filled = 0;

  for await (const chunk of chunks) {
    let offset = 0;
    while (offset < chunk.length) {
      if (!picture) {
        header += String.fromCharCode(chunk.readUInt8(offset++));
        if (!header.endsWith(HEADER_END) && header.length < MAX_HEADER) continue;
        const size = parseHeader(header);
        picture = { ...size, pixels: allocate(size) };
        header = '';
        filled = 0;
      }
      const copied = chunk.copy(picture.pixels, filled, offset);
      offset += copied;
      filled += copied;
      if (filled === byteLength(picture)) {
        yield picture;
        picture = undefined;
      }
    }
  }
}

function parseHeader(header: string): Size {
  const match = HEADER.exec(header);
  if (!match || !header.endsWith(HEADER_END)) throw new Error('ffmpeg sent something that is not a picture');
  return { width: Number(match[1]), height: Number(match[2]) };
}
