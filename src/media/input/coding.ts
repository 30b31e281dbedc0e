import type { Size } from '../../protocol/frame.ts';

/** ffmpeg's names for the planar formats that the GPU converts. The full-range `yuvj` ones are laid out alike. */
export const YUV_FORMATS = {
  yuv420p: { chroma: [2, 2], bits: 8, planes: 3 },
  yuv422p: { chroma: [2, 1], bits: 8, planes: 3 },
  yuv444p: { chroma: [1, 1], bits: 8, planes: 3 },
  yuva420p: { chroma: [2, 2], bits: 8, planes: 4 },
  yuva444p: { chroma: [1, 1], bits: 8, planes: 4 },
  yuv420p10le: { chroma: [2, 2], bits: 10, planes: 3 },
  yuv422p10le: { chroma: [2, 1], bits: 10, planes: 3 },
} as const;

/** The formats of one plane: the bytes of a block, and the pixels along its side. The last three are HAP's. */
const PACKED_FORMATS = {
  rgba: { bytes: 4, block: 1 },
  rgba64le: { bytes: 8, block: 1 },
  dxt1: { bytes: 8, block: 4 },
  dxt5: { bytes: 16, block: 4 },
  ycocg: { bytes: 16, block: 4 },
} as const;

export type YuvFormat = keyof typeof YUV_FORMATS;
export type PackedFormat = keyof typeof PACKED_FORMATS;

/** A picture as its decoder gives it, top row first. Its size is the stored one, where pixels may be wide. */
export interface Coding extends Size {
  format: YuvFormat | PackedFormat;
  /** Whether its top row is to end up at v = 1. */
  flip: boolean;
  matrix?: 'bt601' | 'bt709' | 'bt2020';
  fullRange?: boolean;
  /** Absent where the values are shown as they are. */
  transfer?: 'pq' | 'hlg' | 'linear';
  /** Whether its primaries are those of BT.2020. */
  wideGamut?: boolean;
}

export interface Plane extends Size {
  bytes: number;
}

export const isYuv = (format: string): format is YuvFormat => Object.hasOwn(YUV_FORMATS, format);

/** In the order that they are stored, with no padding. */
export function planesOf({ format, width, height }: Coding): Plane[] {
  if (!isYuv(format)) {
    const { bytes, block } = PACKED_FORMATS[format];
    return [{ width, height, bytes: Math.ceil(width / block) * Math.ceil(height / block) * bytes }];
  }
  const { chroma, bits, planes } = YUV_FORMATS[format];
  const plane = ([across, down]: readonly [number, number]): Plane => {
    const size = { width: Math.ceil(width / across), height: Math.ceil(height / down) };
    return { ...size, bytes: size.width * size.height * Math.ceil(bits / 8) };
  };
  return [plane([1, 1]), plane(chroma), plane(chroma), plane([1, 1])].slice(0, planes);
}

export function codedBytes(coding: Coding): number {
  return planesOf(coding).reduce((sum, { bytes }) => sum + bytes, 0);
}
