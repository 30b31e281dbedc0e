import { hash, type Stock } from './fields.ts';

const BLUE_TILE = 128;
/** In pixels: how far a point of blue noise pushes the others away, and the spread of that push. */
const REACH = 6;
const SIGMA = 1.7;

type Texel = (x: number, y: number, channel: number) => number;

function fill(width: number, height: number, texel: Texel): Uint8Array {
  const bytes = new Uint8Array(width * height * 4);
  for (let at = 0; at < bytes.length; at++)
    bytes[at] = texel((at >> 2) % width, Math.floor((at >> 2) / width), at & 3);
  return bytes;
}

function table(width: number, height: number, texel: Texel): Stock {
  return { width, height, paint: () => fill(width, height, texel) };
}

const white: Texel = (x, y, channel) => hash(x, y, channel) * 256;

function grey(texel: Texel): Texel {
  return (x, y, channel) => (channel === 3 ? 255 : texel(x, y, 0));
}

/** Green and alpha repeat red and blue, 37 across and `up` above: shaders read 3D noise in one lookup by it. */
function paired(up: number): Texel {
  return (x, y, channel) =>
    channel % 2 === 0 ? white(x, y, channel >> 1) : white((x - 37) & 255, (y - up) & 255, channel >> 1);
}

/** The order in which an 8x8 Bayer matrix lights its pixels, with the first at the top left. */
function bayer(x: number, y: number): number {
  const row = 7 - y;
  let rank = 0;
  for (let bit = 0; bit < 3; bit++) rank = rank * 4 + (((x ^ row) >> bit) & 1) * 2 + ((row >> bit) & 1);
  return Math.round((rank * 255) / 63);
}

/** Each next level goes to the largest void that the earlier ones have left, as in Ulichney's method. */
function blueTile(seed: number): Uint8Array {
  const side = BLUE_TILE;
  const levels = new Uint8Array(side * side);
  const crowding = Float64Array.from(levels, (_, at) => hash(at, 0, seed) * 1e-3);
  const push = Array.from({ length: 2 * REACH ** 2 + 1 }, (_, square) =>
    Math.exp(-square / (2 * SIGMA ** 2)),
  );
  const emptiest = Int32Array.from({ length: side }, (_, row) => row * side);
  const emptier = (a: number, b: number): number => ((crowding[b] ?? 0) < (crowding[a] ?? 0) ? b : a);
  const search = (row: number): void => {
    let best = row * side;
    for (let at = best; at < (row + 1) * side; at++) best = emptier(best, at);
    emptiest[row] = best;
  };
  for (let row = 0; row < side; row++) search(row);
  for (let rank = 0; rank < levels.length; rank++) {
    const at = emptiest.reduce(emptier);
    levels[at] = (rank * 256) / levels.length;
    crowding[at] = Number.POSITIVE_INFINITY;
    for (let dy = -REACH; dy <= REACH; dy++) {
      const row = (Math.floor(at / side) + dy) & (side - 1);
      for (let dx = -REACH; dx <= REACH; dx++) {
        const near = row * side + ((at + dx) & (side - 1));
        crowding[near] = (crowding[near] ?? 0) + (push[dx * dx + dy * dy] ?? 0);
      }
      if ((((emptiest[row] ?? 0) - at + REACH) & (side - 1)) <= 2 * REACH) search(row);
    }
  }
  return levels;
}

function blue(): Uint8Array {
  const tiles = [0, 1, 2, 3].map(blueTile);
  return fill(
    1024,
    1024,
    (x, y, channel) => tiles[channel]?.[(y % BLUE_TILE) * BLUE_TILE + (x % BLUE_TILE)] ?? 0,
  );
}

export const NOISES: Record<string, Stock> = {
  noise: table(256, 256, paired(17)),
  // Shadertoy's file counts the offset from its top row.
  'rgba noise': table(256, 256, paired(-17)),
  'small rgba noise': table(64, 64, white),
  'grey noise': table(256, 256, grey(white)),
  'small grey noise': table(64, 64, grey(white)),
  'rgba volume': table(32, 32 * 32, white),
  'grey volume': table(32, 32 * 32, (x, y, channel) => [white(x, y, 0), 0, 0, 255][channel] ?? 0),
  bayer: table(8, 8, grey(bayer)),
  'blue noise': { width: 1024, height: 1024, placeholder: [128, 128, 128, 128], paint: blue },
};
