declare module 'opentype.js' {
  /** A move, a line or a quadratic curve to (x, y), with y running down. `Z` closes and has no place. */
  export interface PathCommand {
    type: 'M' | 'L' | 'Q' | 'Z';
    x: number;
    y: number;
    x1?: number;
    y1?: number;
  }
  export interface Glyph {
    index: number;
    advanceWidth: number;
    getPath(x: number, y: number, size: number): { commands: PathCommand[] };
  }
  export interface Font {
    unitsPerEm: number;
    charToGlyph(character: string): Glyph;
  }
  export function parse(file: ArrayBufferLike, options: { lowMemory: boolean }): Font;
}
