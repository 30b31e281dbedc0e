import type { DataTexture } from '../protocol/frame.ts';

const SIDE = 256;

/** Red, green, blue and alpha, from 0 to 1. */
type Colour = [number, number, number, number];

/** The same value from 0 to 1 for the same whole numbers. */
function hash(x: number, y: number, seed: number): number {
  let bits = Math.imul(x, 0x2c1b3c6d) ^ Math.imul(y, 0x297a2d39) ^ Math.imul(seed + 1, 0x632be5ab);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

function mix(a: number, b: number, share: number): number {
  return a + (b - a) * share;
}

/** Smooth noise that tiles, with `cells` bumps along each side. */
function smoothNoise(x: number, y: number, cells: number, seed: number): number {
  const [u, v] = [(x * cells) / SIDE, (y * cells) / SIDE];
  const [column, row] = [Math.floor(u), Math.floor(v)];
  const ease = (t: number): number => t * t * (3 - 2 * t);
  const along = (r: number): number =>
    mix(hash(column % cells, r % cells, seed), hash((column + 1) % cells, r % cells, seed), ease(u - column));
  return mix(along(row), along(row + 1), ease(v - row));
}

function clouds(x: number, y: number, seed: number): number {
  let sum = 0;
  for (let octave = 0; octave < 5; octave++)
    sum += smoothNoise(x, y, 4 << octave, seed + octave) / (2 << octave);
  return sum;
}

function grey(value: number): Colour {
  return [value, value, value, 1];
}

function tinted(value: number, red: number, green: number, blue: number): Colour {
  return [value * red, value * green, value * blue, 1];
}

/** Green and alpha repeat red and blue at an offset of (37, 17): shaders read 3D noise in one lookup by it. */
function noise(x: number, y: number): Colour {
  const [left, below] = [(x - 37 + SIDE) % SIDE, (y - 17 + SIDE) % SIDE];
  return [hash(x, y, 0), hash(left, below, 0), hash(x, y, 1), hash(left, below, 1)];
}

function bricks(x: number, y: number): Colour {
  const row = y >> 5;
  const shifted = (x + (row % 2) * 32) % SIDE;
  if (y % 32 < 3 || shifted % 64 < 3) return grey(0.5 + 0.3 * clouds(x, y, 20));
  return tinted(0.4 + 0.3 * hash(shifted >> 6, row, 2) + 0.4 * clouds(x, y, 30), 0.85, 0.45, 0.33);
}

/** A sun over hills. It has an up and a down, edges, gradients and colours, so a filter has work to do. */
function picture(x: number, y: number): Colour {
  const height = y / SIDE;
  if (height < 0.1 + 0.25 * smoothNoise(x, 0, 3, 40)) return tinted(0.3 + clouds(x, y, 41), 0.3, 0.65, 0.2);
  if (height < 0.25 + 0.45 * clouds(x, 0, 50)) return tinted(0.3 + clouds(x, y, 51), 0.35, 0.3, 0.45);
  if (Math.hypot(x / SIDE - 0.7, height - 0.74) < 0.11) return [1, 0.95, 0.7, 1];
  return [mix(1.4, 0.1, height), mix(0.7, 0.4, height), mix(0.1, 1, height), 1];
}

const PAINTERS: ReadonlyMap<string, (x: number, y: number) => Colour> = new Map(
  Object.entries<(x: number, y: number) => Colour>({
    noise,
    picture,
    bricks,
    clouds: (x, y) => grey(clouds(x, y, 10)),
    checker: (x, y) => grey(((x >> 5) + (y >> 5)) % 2),
    stone: (x, y) =>
      tinted(0.25 + 2 * Math.abs(clouds(x, y, 60) - 0.5) + 0.2 * hash(x, y, 3), 0.9, 0.85, 0.8),
    wood: (x, y) =>
      tinted(0.65 + 0.25 * Math.sin((x * Math.PI) / 8 + 14 * clouds(x, y, 70)), 0.85, 0.55, 0.3),
    moss: (x, y) => tinted(0.1 + clouds(x, y, 80) + 0.3 * hash(x, y, 4), 0.5, 0.7, 0.3),
  }),
);

/** A generated stand-in for the textures that other hosts ship. All but `picture` tile. */
export function stockTexture(name: string): DataTexture | undefined {
  const paint = PAINTERS.get(name);
  if (!paint) return undefined;
  const bytes = new Uint8ClampedArray(SIDE * SIDE * 4);
  for (let index = 0; index < SIDE * SIDE; index++) {
    const colour = paint(index % SIDE, Math.floor(index / SIDE));
    for (let channel = 0; channel < 4; channel++) bytes[index * 4 + channel] = (colour[channel] ?? 0) * 255;
  }
  return { width: SIDE, height: SIDE, channels: 4, data: new Uint8Array(bytes.buffer) };
}
