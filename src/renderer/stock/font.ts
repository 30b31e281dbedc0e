import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Font, PathCommand } from 'opentype.js';
import { mix, type Stock } from './fields.ts';

/** In pixels. With these, Noto Mono's letters cover the same place as Shadertoy's. */
const CELL = 64;
const BASELINE = 49.2;
const EM = 50.5;
const EMBOLDEN = 0.7;
const SIDE = 16 * CELL;
const BLOCK = 8;
const CURVE_STEPS = 3;
const EMPTY = [0, 127, 127, 255];

/** The first that has a character draws it. */
const FONTS = [
  '@fontsource/noto-mono/files/noto-mono-latin-400-normal.woff',
  'dejavu-fonts-ttf/ttf/DejaVuSansMono.ttf',
  'dejavu-fonts-ttf/ttf/DejaVuSans.ttf',
];

/** The layout is Latin-1, with these in place of its control codes. */
const SIGNS = [
  ...'|◂◂ ◂◂ ◀ ● ■ ▶ ❚❚ ▸▸ ▸▸| ♩ ♪ ♫ ♬ ♭ ♮ ♯'.split(' '),
  ...'← ↑ → ↓ ↔ ↕ ↖ ↗ ↘ ↙ ↺ ↻ ★ ☻ ▪◀ ▪◀)'.split(' '),
];
const GREEK = 'αβγδεθλμξπρστφψωΓΔΘΛΠΣΦΨΩ∞ƒ∘∫∂∇√';

interface GlyphEdge {
  x: number;
  y: number;
  dx: number;
  dy: number;
}

function textOf(code: number): string {
  if (code === 0x7f || code === 0xad) return ' ';
  return SIGNS[code] ?? GREEK[code - 0x80] ?? String.fromCharCode(code);
}

function edgesOf(commands: PathCommand[]): GlyphEdge[] {
  const edges: GlyphEdge[] = [];
  let start = { x: 0, y: 0 };
  let pen = start;
  const lineTo = (to: typeof pen): void => {
    if (to.x !== pen.x || to.y !== pen.y)
      edges.push({ x: pen.x, y: pen.y, dx: to.x - pen.x, dy: to.y - pen.y });
    pen = to;
  };
  for (const { type, x, y, x1 = x, y1 = y } of commands) {
    const from = pen;
    if (type === 'M' || type === 'Z') lineTo(start);
    if (type === 'M') pen = start = { x, y };
    if (type === 'L') lineTo({ x, y });
    for (let step = 1; type === 'Q' && step <= CURVE_STEPS; step++) {
      const t = step / CURVE_STEPS;
      lineTo({ x: mix(mix(from.x, x1, t), mix(x1, x, t), t), y: mix(mix(from.y, y1, t), mix(y1, y, t), t) });
    }
  }
  lineTo(start);
  return edges;
}

/** The outline of a text in the middle of a cell, narrowed if it is too wide for that. */
function outlineOf(text: string, fonts: Font[]): GlyphEdge[] {
  let width = 0;
  const edges = [...text].flatMap((character) => {
    const font = fonts.find((each) => each.charToGlyph(character).index > 0);
    if (!font) return [];
    const glyph = font.charToGlyph(character);
    const { commands } = glyph.getPath(width, BASELINE, EM);
    width += (glyph.advanceWidth * EM) / font.unitsPerEm;
    return edgesOf(commands);
  });
  const squeeze = Math.min(1, EM / width);
  return edges.map(({ x, y, dx, dy }) => ({
    x: CELL / 2 + (x - width / 2) * squeeze,
    y,
    dx: dx * squeeze,
    dy,
  }));
}

/** The way to a point from the nearest place on some edges. */
function offsetFrom(edges: GlyphEdge[], px: number, py: number): { x: number; y: number; length: number } {
  const nearest = { x: 0, y: 0, length: Number.POSITIVE_INFINITY };
  for (const { x, y, dx, dy } of edges) {
    const along = Math.min(1, Math.max(0, ((px - x) * dx + (py - y) * dy) / (dx * dx + dy * dy)));
    const awayX = px - x - along * dx;
    const awayY = py - y - along * dy;
    const length = Math.sqrt(awayX * awayX + awayY * awayY);
    if (length >= nearest.length) continue;
    nearest.x = awayX;
    nearest.y = awayY;
    nearest.length = length;
  }
  return nearest;
}

/** For each pixel of a cell, how often the outline winds around it. */
function windings(edges: GlyphEdge[]): Int8Array {
  const counts = new Int8Array(CELL * CELL);
  for (const { x, y, dx, dy } of edges) {
    const last = Math.min(CELL, Math.max(y, y + dy) - 0.5);
    for (let row = Math.max(0, Math.ceil(Math.min(y, y + dy) - 0.5)); row < last; row++) {
      const crossing = x + (dx * (row + 0.5 - y)) / dy;
      for (let column = 0; column + 0.5 < Math.min(CELL, crossing); column++)
        counts[row * CELL + column] = (counts[row * CELL + column] ?? 0) + Math.sign(dy);
    }
  }
  return counts;
}

/** Red is the glyph. Alpha is the distance to it, with 0.5 at its edge, and green and blue that distance's slope. */
function paintCell(bytes: Uint8ClampedArray, code: number, edges: GlyphEdge[]): void {
  const inside = windings(edges);
  for (let block = 0; block < (CELL / BLOCK) ** 2; block++) {
    const [left, top] = [(block * BLOCK) % CELL, Math.floor((block * BLOCK) / CELL) * BLOCK];
    // Only edges that are nearly the nearest to a block's middle can be the nearest to one of its pixels.
    const distances = edges.map((edge) => offsetFrom([edge], left + BLOCK / 2, top + BLOCK / 2).length);
    const reach = Math.min(...distances) + BLOCK * Math.SQRT2;
    const near = edges.filter((_, index) => (distances[index] ?? 0) <= reach);
    for (let pixel = 0; pixel < BLOCK * BLOCK; pixel++) {
      const column = left + (pixel % BLOCK);
      const row = top + Math.floor(pixel / BLOCK);
      const { x, y, length } = offsetFrom(near, column + 0.5, row + 0.5);
      const sign = inside[row * CELL + column] === 0 ? 1 : -1;
      const distance = sign * length - EMBOLDEN;
      const at = 4 * ((SIDE - 1 - (code >> 4) * CELL - row) * SIDE + (code & 15) * CELL + column);
      bytes[at] = 255 * (0.5 - distance);
      bytes[at + 1] = 127.4 * (1 + (sign * x) / (length || 1));
      bytes[at + 2] = 127.4 * (1 + (sign * y) / (length || 1));
      bytes[at + 3] = 255 * (0.5 + distance / CELL);
    }
  }
}

function paint(): Uint8Array {
  const require = createRequire(import.meta.url);
  const { parse }: typeof import('opentype.js') = require('opentype.js');
  const fonts = FONTS.map((name) =>
    parse(new Uint8Array(readFileSync(require.resolve(name))).buffer, { lowMemory: true }),
  );
  const bytes = new Uint8ClampedArray(SIDE * SIDE * 4);
  for (let code = 0; code < 256; code++) paintCell(bytes, code, outlineOf(textOf(code), fonts));
  return new Uint8Array(bytes.buffer);
}

/** 16 by 16 characters, in the layout of Shadertoy's font texture. */
export const FONT: Stock = { width: SIDE, height: SIDE, placeholder: EMPTY, paint };
