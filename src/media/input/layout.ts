import type { Size } from '../../protocol/frame.ts';

/** The shape in which a source must hand over its pictures. */
export interface Layout {
  maxSide: number;
  firstRow: 'top' | 'bottom';
}

export function byteLength({ width, height }: Size): number {
  return width * height * 4;
}

/** The largest size of the same shape that the GPU takes. */
export function fitted({ width, height }: Size, maxSide: number): Size {
  const scale = Math.min(1, maxSide / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** What to tell the performer about a picture that had to be scaled down, if it had to be. */
export function scalingNote(path: string, size: Size, maxSide: number): string | undefined {
  if (Math.max(size.width, size.height) <= maxSide) return undefined;
  const { width, height } = fitted(size, maxSide);
  return `${path} is ${size.width}x${size.height}, above the GPU's limit of ${maxSide}: scaled down to ${width}x${height}.`;
}
