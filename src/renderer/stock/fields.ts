import type { DataTexture, Size } from '../../protocol/frame.ts';

/** Red, green and blue. */
export type Colour = [number, number, number];
/** A value for each place in a picture, where u runs right and v up, from 0 to 1. */
export type Field<Value = number> = (u: number, v: number) => Value;

/** The mean and the standard deviation of each channel, in levels of 255. */
export interface Grade {
  mean: Colour;
  spread: Colour;
}

/** A generated texture. Its size is known before it is painted. */
export interface Stock extends Size {
  /** Only for one that takes long to paint: the RGBA that fills it meanwhile. */
  placeholder?: number[];
  /** RGBA, bottom row first. */
  paint(): DataTexture['data'];
}

/** The same value from 0 to 1 for the same whole numbers. */
export function hash(x: number, y: number, seed: number): number {
  let bits = Math.imul(x, 0x2c1b3c6d) ^ Math.imul(y, 0x297a2d39) ^ Math.imul(seed + 1, 0x632be5ab);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

export const mix = (a: number, b: number, share: number): number => a + (b - a) * share;
export const fract = (x: number): number => x - Math.floor(x);

export function smoothstep(from: number, to: number, x: number): number {
  const t = Math.min(1, Math.max(0, (x - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

export function blend(a: Colour, b: Colour, share: number): Colour {
  return [mix(a[0], b[0], share), mix(a[1], b[1], share), mix(a[2], b[2], share)];
}

export const scaled = (colour: Colour, by: number): Colour => [
  colour[0] * by,
  colour[1] * by,
  colour[2] * by,
];

/** Smooth noise from -0.5 to 0.5 that tiles. The counts of its bumps are powers of two. */
export function noise(across: number, up: number, seed: number): Field {
  const lattice = new Float32Array(across * up);
  for (let at = 0; at < lattice.length; at++)
    lattice[at] = hash(at % across, Math.floor(at / across), seed) - 0.5;
  return (u, v) => {
    const column = Math.floor(u * across);
    const row = Math.floor(v * up);
    const x = u * across - column;
    const y = v * up - row;
    const left = column & (across - 1);
    const right = (column + 1) & (across - 1);
    const below = (row & (up - 1)) * across;
    const above = ((row + 1) & (up - 1)) * across;
    const along = x * x * (3 - 2 * x);
    return mix(
      mix(lattice[below + left] ?? 0, lattice[below + right] ?? 0, along),
      mix(lattice[above + left] ?? 0, lattice[above + right] ?? 0, along),
      y * y * (3 - 2 * y),
    );
  };
}

/** Octaves of noise, each twice as fine as the one before and `gain` times as strong. */
export function fractal(across: number, up: number, octaves: number, gain: number, seed: number): Field {
  const layers = Array.from({ length: octaves }, (_, n) => noise(across << n, up << n, seed + n));
  return (u, v) => {
    let sum = 0;
    for (let n = octaves - 1; n >= 0; n--) sum = sum * gain + (layers[n]?.(u + n * 0.37, v + n * 0.61) ?? 0);
    return sum;
  };
}

/** The nearest of `count` by `count` scattered points, which tile. Distances are in cells. */
export function cells(count: number, seed: number): Field<{ distance: number; edge: number; id: number }> {
  const offsets = Float32Array.from({ length: 2 * count * count }, (_, at) => hash(at, 0, seed));
  return (u, v) => {
    const x = (fract(u) + 1) * count;
    const y = (fract(v) + 1) * count;
    let nearest = 9;
    let second = 9;
    let id = 0;
    for (let row = Math.floor(y) - 1; row <= y + 1; row++) {
      for (let column = Math.floor(x) - 1; column <= x + 1; column++) {
        const cell = (row % count) * count + (column % count);
        const square =
          (column + (offsets[2 * cell] ?? 0) - x) ** 2 + (row + (offsets[2 * cell + 1] ?? 0) - y) ** 2;
        second = Math.min(second, Math.max(nearest, square));
        if (square < nearest) id = cell;
        nearest = Math.min(nearest, square);
      }
    }
    return { distance: Math.sqrt(nearest), edge: Math.sqrt(second) - Math.sqrt(nearest), id };
  };
}

/** An opaque picture of colours from 0 to 1, or of any scale where `grade` brings them to its own. */
export function picture({ width, height }: Size, prepare: () => Field<Colour>, grade?: Grade): Stock {
  const count = width * height;
  const paint = (): Uint8Array => {
    const field = prepare();
    const values = new Float32Array(count * 3);
    for (let at = 0; at < count; at++) {
      const colour = field(((at % width) + 0.5) / width, (Math.floor(at / width) + 0.5) / height);
      for (let channel = 0; channel < 3; channel++) values[channel * count + at] = colour[channel] ?? 0;
    }
    const bytes = new Uint8ClampedArray(count * 4).fill(255);
    for (const channel of [0, 1, 2] as const) {
      const plane = values.subarray(channel * count, (channel + 1) * count);
      const [gain, lift] = grade ? levels(plane, grade.mean[channel], grade.spread[channel]) : [255, 0];
      for (let at = 0; at < count; at++) bytes[at * 4 + channel] = (plane[at] ?? 0) * gain + lift;
    }
    return new Uint8Array(bytes.buffer);
  };
  return { width, height, paint, placeholder: [...(grade?.mean ?? [128, 128, 128]), 255] };
}

/** The gain and the lift that give values this mean and spread. */
function levels(values: Float32Array, mean: number, spread: number): [number, number] {
  let sum = 0;
  let squares = 0;
  for (const value of values) {
    sum += value;
    squares += value ** 2;
  }
  const ownMean = sum / values.length;
  const gain = spread / Math.sqrt(squares / values.length - ownMean ** 2);
  return [gain, mean - gain * ownMean];
}
