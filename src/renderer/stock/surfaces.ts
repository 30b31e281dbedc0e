import {
  blend,
  type Colour,
  cells,
  type Field,
  fract,
  fractal,
  hash,
  mix,
  noise,
  picture,
  type Stock,
  scaled,
  smoothstep,
} from './fields.ts';

type SurfacePainter = () => Field<Colour>;

/** A grey `tone`, pushed towards orange by `warmth` and towards blue by its opposite. */
const shade = (tone: number, warmth = 0): Colour => [tone + warmth, tone, tone - warmth];

/** From 0 to 1. */
function clouds(seed: number): Field {
  const field = fractal(4, 4, 5, 0.5, seed);
  return (u, v) => 0.484 + field(u, v) / 2;
}

function withClouds(seed: number, paint: (cloud: number, u: number, v: number) => Colour): SurfacePainter {
  return () => {
    const cloud = clouds(seed);
    return (u, v) => paint(cloud(u, v), u, v);
  };
}

const speck = (u: number, v: number, seed: number): number => hash(u * 256, v * 256, seed);

function bricks(cloud: number, u: number, v: number): Colour {
  const row = Math.floor(v * 8);
  const along = fract(u + (row % 2) / 8) * 4;
  if (fract(v * 8) < 3 / 32 || fract(along) < 3 / 64) return shade(0.5 + 0.3 * cloud);
  return scaled([0.85, 0.45, 0.33], 0.4 + 0.3 * hash(Math.floor(along), row, 2) + 0.4 * cloud);
}

/** A sun over hills. It has an up and a down, edges, gradients and colours, so a filter has work to do. */
const landscape: SurfacePainter = () => {
  const [near, far, grass, rock] = [noise(4, 1, 40), clouds(50), clouds(41), clouds(51)];
  return (u, v) => {
    if (v < 0.225 + 0.25 * near(u, 0)) return scaled([0.3, 0.65, 0.2], 0.3 + grass(u, v));
    if (v < 0.25 + 0.45 * far(u, 0)) return scaled([0.35, 0.3, 0.45], 0.3 + rock(u, v));
    if (Math.hypot(u - 0.7, v - 0.74) < 0.11) return [1, 0.95, 0.7];
    return blend([1.4, 0.7, 0.1], [0.1, 0.4, 1], v);
  };
};

/** Stone or rust: a grain that is rougher for a higher `gain`, with patches of warm and cold. */
function mottled(bumps: number, octaves: number, gain: number, warmth: number, seed: number): SurfacePainter {
  return () => {
    const [tone, patches] = [fractal(bumps, bumps, octaves, gain, seed), fractal(4, 4, 4, 0.8, seed + 20)];
    return (u, v) => shade(tone(u, v), warmth * patches(u, v));
  };
}

const gems: SurfacePainter = () => {
  const [stones, grain, bend] = [cells(6, 3), fractal(32, 32, 4, 0.7, 100), noise(8, 8, 110)];
  const tints: Colour[] = [
    [0.25, 0.6, 0.45],
    [0.25, 0.3, 0.45],
    [0.3, 0.28, 0.12],
    [0.22, 0.22, 0.1],
  ];
  return (u, v) => {
    const { distance, edge, id } = stones(u + 0.05 * bend(u, v), v + 0.05 * bend(v, u));
    const light = smoothstep(0, 0.25, edge) * (1.15 - distance + 0.45 * grain(u, v));
    return scaled(tints[Math.floor(hash(id, 0, 5) * 4.6)] ?? [0.85, 0.85, 0.75], light);
  };
};

const weave: SurfacePainter = () => {
  const [warp, weft, bend] = [fractal(128, 4, 2, 0.7, 120), fractal(4, 128, 2, 0.7, 125), noise(8, 8, 130)];
  return (u, v) => shade(Math.max(warp(u + 0.012 * bend(u, v), v), weft(u, v + 0.012 * bend(v, u))));
};

const lichen: SurfacePainter = () => {
  const [strata, grain, patches] = [
    fractal(2, 16, 4, 0.8, 140),
    fractal(128, 256, 2, 1, 150),
    noise(16, 16, 160),
  ];
  return (u, v) => {
    const patch = patches(u, v);
    return shade(Math.exp(0.8 * strata(u, v + 0.03 * patch) + (0.7 + patch) * grain(u, v)));
  };
};

const bark: SurfacePainter = () => {
  const [cracks, grain, patches] = [
    fractal(2, 8, 5, 0.5, 170),
    fractal(32, 32, 5, 0.95, 180),
    noise(8, 8, 190),
  ];
  return (u, v) => {
    const crack = smoothstep(0.04, 0, Math.abs(cracks(u, v)));
    return shade(grain(u, v) + 0.6 * patches(u, v) - crack, 0.2 * patches(v, u));
  };
};

const pebbles: SurfacePainter = () => {
  const [large, small] = [cells(7, 6), cells(18, 7)];
  const dome = ({ distance, edge, id }: ReturnType<typeof large>, radius: number): number =>
    Math.sqrt(Math.max(0, 1 - (distance / radius) ** 2)) *
    smoothstep(-0.1, 0.2, edge) *
    mix(0.6, 1, hash(id, 0, 8));
  return (u, v) => shade(Math.max(dome(large(u, v), 0.48), 0.65 * dome(small(u, v), 0.7)));
};

const tiles: SurfacePainter = () => {
  const grain = fractal(16, 16, 5, 0.8, 200);
  return (u, v) => {
    const row = Math.floor(v * 5);
    const along = fract(u + hash(row, 0, 9)) * (3 + (row % 2));
    const inside = Math.min(0.5 - Math.abs(fract(along) - 0.5), 0.6 * (0.5 - Math.abs(fract(v * 5) - 0.5)));
    const [tone = 0, warmth = 0] = [10, 11].map((seed) => hash(Math.floor(along), row, seed));
    const joint = smoothstep(0.035, 0.02, inside) * (inside < 0.012 ? 0.6 : -1);
    return shade(0.6 * tone + 0.7 * grain(u, v) + joint, 0.25 * warmth);
  };
};

const stars: SurfacePainter = () => {
  const [bright, dust, haze] = [cells(10, 12), fractal(128, 128, 2, 1, 210), fractal(4, 4, 3, 0.6, 220)];
  return (u, v) => {
    const { distance, id } = bright(u, v);
    const glow = hash(id, 0, 13) ** 3 / (0.6 + 70 * distance ** 2);
    const faint = Math.exp(2.2 * dust(u, v) + 0.8 * haze(u, v)) * 0.1;
    return [faint + glow, 0.85 * faint + glow, 0.6 * faint + glow];
  };
};

const planks: SurfacePainter = () => {
  const [figure, fibres] = [fractal(2, 16, 4, 0.8, 230), fractal(32, 256, 2, 1, 240)];
  return (u, v) => shade(figure(u, v) + fibres(u, v));
};

/** Two rows of houses that meet in the distance, under a white sky. */
const street: SurfacePainter = () => {
  const grain = fractal(16, 16, 5, 0.8, 250);
  return (u, v) => {
    const aside = Math.abs(u - 0.47) + 0.07;
    const height = (v - 0.42) / aside;
    const rough = 1 + 0.2 * grain(u, v);
    if (height > 1.9) return [0.95, 0.95, 0.94];
    if (height < -0.3) {
      const across = (u - 0.47) / (0.45 - v);
      const isLine = Math.abs(across - 0.9) < 0.04 || (Math.abs(across + 0.2) < 0.02 && fract(v * 9) < 0.5);
      return isLine ? [0.85, 0.8, 0.65] : scaled([0.5, 0.47, 0.43], mix(1, rough, 0.4));
    }
    const bay = (u < 0.47 ? 9 : 11) * Math.log(aside);
    const isWindow = fract(bay) < 0.45 && fract(height * 2.6) < 0.6;
    if (height > 0.3) return scaled([0.76, 0.69, 0.58], rough * (isWindow ? 0.35 : 1));
    const isSign = hash(Math.floor(bay), Math.floor(height * 6), 14) > 0.92;
    return isSign ? [0.7, 0.12, 0.1] : scaled([0.3, 0.24, 0.19], rough * (isWindow ? 0.3 : 1));
  };
};

/** Six frames of a swimming fish, each 40 pixels wide, on a clear ground. */
function sprite(): Uint8Array {
  const bytes = new Uint8Array(256 * 32 * 4);
  for (let at = 0; at < 256 * 32; at++) {
    const frame = Math.floor((at % 256) / 40);
    const swing = Math.sin((frame * Math.PI) / 3);
    const [x, y] = [((at % 256) % 40) - 23, (at >> 8) - 16 - Math.round(swing)];
    const body = Math.hypot(x / 14, y / 9.5);
    const isTail = x < -10 && x > -21 && Math.abs(y - swing * (x + 10) * 0.3) < (-8 - x) * 0.55;
    const isDark = body > 0.88 || Math.hypot(x - 8, y - 2) < 1.6;
    const skin = x > 4 ? [165, 165, 165] : [255, (x + 20) % 5 < 2 ? 205 : 150, 235];
    const colour = body < 1 ? (isDark ? [0, 0, 0] : skin) : isTail && [150, 150, 150];
    bytes.set(colour && frame < 6 ? [...colour, 255] : [255, 255, 255, 0], at * 4);
  }
  return bytes;
}

const small = (painter: SurfacePainter): Stock => picture({ width: 256, height: 256 }, painter);

function photograph(side: number, mean: Colour, spread: Colour, painter: SurfacePainter): Stock {
  return picture({ width: side, height: side }, painter, { mean, spread });
}

/** All but `picture`, `street` and `sprite` tile. The graded ones have the size and colour of Shadertoy's. */
export const SURFACES: Record<string, Stock> = {
  picture: small(landscape),
  bricks: small(withClouds(30, bricks)),
  clouds: small(withClouds(10, (cloud) => shade(cloud))),
  checker: small(() => (u, v) => shade((Math.floor(u * 8) + Math.floor(v * 8)) % 2)),
  stone: small(
    withClouds(60, (cloud, u, v) =>
      scaled([0.9, 0.85, 0.8], 0.25 + 2 * Math.abs(cloud - 0.5) + 0.2 * speck(u, v, 3)),
    ),
  ),
  wood: small(
    withClouds(70, (cloud, u) =>
      scaled([0.85, 0.55, 0.3], 0.65 + 0.25 * Math.sin(32 * Math.PI * u + 14 * cloud)),
    ),
  ),
  moss: small(withClouds(80, (cloud, u, v) => scaled([0.5, 0.7, 0.3], 0.1 + cloud + 0.3 * speck(u, v, 4)))),
  gems: photograph(1024, [63, 70, 55], [52, 57, 52], gems),
  weave: photograph(512, [123, 102, 78], [54, 49, 42], weave),
  plaster: photograph(1024, [130, 119, 106], [36, 35, 35], mottled(8, 5, 0.7, 0.35, 300)),
  lichen: photograph(1024, [80, 85, 80], [51, 51, 52], lichen),
  street: photograph(512, [147, 136, 123], [66, 68, 66], street),
  bark: photograph(1024, [142, 122, 90], [51, 51, 48], bark),
  granite: photograph(1024, [105, 69, 51], [62, 51, 40], mottled(16, 6, 0.9, 0.25, 330)),
  slate: photograph(1024, [116, 113, 110], [29, 29, 30], mottled(8, 7, 1.15, 0.5, 360)),
  marble: photograph(1024, [148, 117, 104], [31, 32, 32], mottled(4, 8, 0.95, 0.25, 390)),
  pebbles: photograph(512, [94, 94, 94], [40, 40, 40], pebbles),
  tiles: photograph(512, [153, 128, 115], [26, 28, 26], tiles),
  rust: photograph(512, [121, 118, 123], [17, 17, 20], mottled(2, 8, 0.8, 0.35, 420)),
  stars: photograph(512, [85, 65, 49], [37, 35, 30], stars),
  planks: photograph(1024, [147, 80, 41], [23, 18, 15], planks),
  sprite: { width: 256, height: 32, paint: sprite },
};
