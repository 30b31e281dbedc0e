import type { Picture, PictureSource } from '../types.ts';

/**
 * Hands a source's pictures over as early glslr did: YUYV in a two-channel texture, with Y in red, and
 * in green U for even columns and V for odd ones. The values are BT.601 in video range, as cameras send.
 */
export function asRawYuv(source: PictureSource): PictureSource {
  let pixels = new Uint8Array(0);
  return {
    // U and V alternate by column, and blending the two gives neither.
    raw: true,
    take(): Picture | undefined {
      const picture = source.take();
      if (!picture) return undefined;
      if (pixels.length !== picture.pixels.length) pixels = new Uint8Array(picture.pixels.length);
      convert(picture, new DataView(pixels.buffer));
      return { ...picture, pixels };
    },
    seek: (seconds) => source.seek(seconds),
    close: () => source.close(),
  };
}

function convert({ width, height, pixels }: Picture, target: DataView): void {
  const rgba = new DataView(pixels.buffer, pixels.byteOffset, pixels.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const r = rgba.getUint8(at);
      const g = rgba.getUint8(at + 1);
      const b = rgba.getUint8(at + 2);
      const luma = 16 + ((66 * r + 129 * g + 25 * b + 128) >> 8);
      const chroma = 128 + (((x & 1 ? 112 * r - 94 * g - 18 * b : 112 * b - 38 * r - 74 * g) + 128) >> 8);
      target.setUint32(at, (luma << 24) | (chroma << 16) | 0xff);
    }
  }
}
