import {
  blend,
  type Colour,
  type Field,
  fract,
  fractal,
  hash,
  noise,
  picture,
  type Stock,
  scaled,
  smoothstep,
} from './fields.ts';

/** What is seen in a direction, which has the length 1. Up is +y. */
type EnvironmentView = (x: number, y: number, z: number) => Colour;

const BLUR_SAMPLES = 40;
const BLUR_RADIUS = 0.3;
const GOLDEN_ANGLE = 2.39996;

/** From 0 to 1, once around. */
const bearing = (x: number, z: number): number => Math.atan2(z, x) / (2 * Math.PI) + 0.5;

/** A paved court between two long arcades, open to a white sky. */
function courtyard(): EnvironmentView {
  const grain = fractal(16, 16, 4, 0.7, 500);
  return (x, y, z) => {
    const height = y / Math.max(Math.abs(z), Math.abs(x) / 9);
    if (height > 2.6) return [1.15, 1.15, 1.15];
    if (height < -0.22) {
      const [along, across] = [(x + z) / -y, (x - z) / -y];
      const slab = hash(Math.floor(along * 2), Math.floor(across * 4), 15);
      return scaled([0.46, 0.44, 0.445], 0.88 + 0.24 * slab + 0.15 * grain(along / 8, across / 8));
    }
    const bay = Math.abs(z) > Math.abs(x) / 9 ? (x / z) * 2.5 : (z / x) * 20;
    const isOpening =
      height < 0.6 ? height > -0.15 && fract(bay) > 0.25 : fract(bay) > 0.6 && fract(height * 1.5) > 0.5;
    const tone = isOpening ? 0.17 + 0.1 * height : 0.42 + 0.11 * height;
    return scaled([1, 0.96, 0.97], tone * (1 + 0.2 * grain(bay / 16, height / 4)));
  };
}

/** A hall of red marble, lit through high windows. */
function hall(): EnvironmentView {
  const grain = fractal(16, 16, 4, 0.8, 510);
  return (x, y, z) => {
    const around = bearing(x, z);
    const rough = 1 + 0.4 * grain(x / 3 + y / 5, z / 3 + y / 2);
    if (y < -0.08) {
      const isInlay = fract((Math.abs(x) + Math.abs(z)) / -y / 1.3) < 0.45;
      return scaled(isInlay ? [0.46, 0.26, 0.21] : [0.78, 0.47, 0.37], rough ** 0.5);
    }
    const pane = Math.hypot((fract(around * 6) - 0.5) * 2.2, (fract(y * 2.4) - 0.5) * 1.3);
    const wall = scaled([0.44, 0.26, 0.21], rough * (fract(around * 18) < 0.35 ? 0.6 : 1.1));
    return blend(wall, [2.4, 2.2, 2.1], y > 0.42 ? smoothstep(0.42, 0.3, pane) : 0);
  };
}

/** Trunks and leaves against a bright sky, over dark ground. */
function forest(): EnvironmentView {
  const [leaves, trunks] = [fractal(8, 8, 5, 0.85, 520), noise(128, 2, 530)];
  return (x, y, z) => {
    const rough = leaves(x / 2 + y / 3, z / 2 + y);
    if (y < 0) return scaled([0.2, 0.175, 0.14], 1 + 0.6 * leaves(x / (0.3 - y) / 3, z / (0.3 - y) / 3));
    const trunk = smoothstep(0.15 + 0.3 * y, 0.22 + 0.3 * y, trunks(bearing(x, z), y / 2));
    const sky = smoothstep(0.2, 0.5, 1.5 * Math.min(y, 0.5) + 0.5 * rough);
    const behind = blend(scaled([0.2, 0.23, 0.14], 1 + rough), [0.95, 0.98, 1], sky);
    return blend(behind, scaled([0.33, 0.27, 0.2], 0.7 + y + 0.4 * rough), trunk);
  };
}

/** The mean of the directions nearby, which lie on a spiral through a ball. */
function blurred(view: EnvironmentView): EnvironmentView {
  const offsets = Array.from({ length: BLUR_SAMPLES }, (_, n): Colour => {
    const up = (2 * n + 1) / BLUR_SAMPLES - 1;
    const out = Math.sqrt(1 - up * up);
    return scaled([out * Math.cos(n * GOLDEN_ANGLE), up, out * Math.sin(n * GOLDEN_ANGLE)], BLUR_RADIUS);
  });
  return (x, y, z) =>
    offsets.reduce<Colour>(
      (mean, [dx, dy, dz], n) => blend(mean, look(view, x + dx, y + dy, z + dz), 1 / (n + 1)),
      [0, 0, 0],
    );
}

function look(view: EnvironmentView, x: number, y: number, z: number): Colour {
  const length = Math.sqrt(x * x + y * y + z * z);
  return view(x / length, y / length, z / length);
}

/** The six faces in a column, from +X at the top to -Z. */
function faces(view: EnvironmentView): Field<Colour> {
  return (u, v) => {
    const face = Math.floor((1 - v) * 6);
    const sign = face % 2 === 0 ? 1 : -1;
    const right = 2 * u - 1;
    const up = 2 * fract(v * 6) - 1;
    if (face < 2) return look(view, sign, up, -sign * right);
    return face < 4 ? look(view, right, sign, -sign * up) : look(view, sign * right, up, sign);
  };
}

function cube(side: number, mean: Colour, spread: Colour, prepare: () => EnvironmentView): Stock {
  return picture({ width: side, height: 6 * side }, () => faces(prepare()), { mean, spread });
}

/** Cube maps, with the size and colour of Shadertoy's. */
export const ENVIRONMENTS: Record<string, Stock> = {
  courtyard: cube(512, [124, 119, 121], [53, 53, 53], courtyard),
  'blurred courtyard': cube(64, [75, 70, 72], [70, 71, 71], () => {
    // Its sky is far brighter than its walls.
    const view = courtyard();
    return blurred((x, y, z) => view(x, y, z).map((value) => value ** 3) as Colour);
  }),
  hall: cube(256, [134, 85, 71], [61, 47, 43], hall),
  'blurred hall': cube(64, [150, 104, 91], [48, 50, 50], () => blurred(hall())),
  forest: cube(256, [113, 111, 105], [90, 95, 99], forest),
  'blurred forest': cube(64, [159, 156, 150], [94, 98, 103], () => blurred(forest())),
};
