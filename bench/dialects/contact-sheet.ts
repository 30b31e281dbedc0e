import { basename, join } from 'node:path';
import sharp, { type OverlayOptions } from 'sharp';
import type { CheckResult } from '../../src/engine/checker.ts';
import type { Size } from '../../src/protocol/frame.ts';

const COLUMNS = 12;
const ROWS = 12;
const CELL: Size = { width: 128, height: 72 };
const CAPTION_HEIGHT = 14;
const CAPTION_LENGTH = 21;

function cornerOf(index: number): { left: number; top: number } {
  return {
    left: (index % COLUMNS) * (CELL.width + 2),
    top: Math.floor(index / COLUMNS) * (CELL.height + CAPTION_HEIGHT),
  };
}

function captionOf({ file, ok }: CheckResult, index: number): string {
  const { left, top } = cornerOf(index);
  const text = basename(file)
    .slice(0, CAPTION_LENGTH)
    .replace(/[^\w. -]/g, '?');
  return `<text x="${left}" y="${top + CELL.height + 10}" fill="${ok ? '#ddd' : '#f55'}">${text}</text>`;
}

async function thumbnailOf(pixels: Uint8Array, size: Size, index: number): Promise<OverlayOptions> {
  // Alpha goes first, or resizing would darken what the window shows whole.
  const opaque = pixels.filter((_, at) => at % 4 !== 3);
  const input = await sharp(opaque, { raw: { ...size, channels: 3 } })
    .resize(CELL)
    .png()
    .toBuffer();
  return { input, ...cornerOf(index) };
}

/** Writes `NAME-1.png` and as many more as it takes. A shader that failed has a red caption and no picture. */
export async function writeContactSheets(
  results: CheckResult[],
  size: Size,
  folder: string,
  name: string,
): Promise<void> {
  for (let page = 0; page * COLUMNS * ROWS < results.length; page++) {
    const shown = results.slice(page * COLUMNS * ROWS, (page + 1) * COLUMNS * ROWS);
    const width = cornerOf(COLUMNS - 1).left + CELL.width;
    const height = cornerOf(shown.length - 1).top + CELL.height + CAPTION_HEIGHT;
    const captions = `<svg width="${width}" height="${height}" font-family="sans-serif" font-size="10">
      <rect width="100%" height="100%" fill="#333"/>${shown.map(captionOf).join('')}</svg>`;
    const thumbnails = shown.flatMap(({ pixels }, index) => (pixels ? thumbnailOf(pixels, size, index) : []));
    await sharp(Buffer.from(captions))
      .composite(await Promise.all(thumbnails))
      .toFile(join(folder, `${name}-${page + 1}.png`));
  }
}
