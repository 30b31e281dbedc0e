// WCAG's flash thresholds from their wording, for every pixel and every field. It shares nothing with the limiter.
import type { Image } from '../support/index.ts';

type Light = [red: number, green: number, blue: number];

interface Threshold {
  /** What rises and falls. */
  level(light: Light): number;
  /** Whether going from one to the other is half a flash. */
  counts(a: Light, b: Light): boolean;
}

const LINEAR = Array.from({ length: 256 }, (_, byte) =>
  byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
);
const luminance = ([r, g, b]: Light) => 0.2126 * r + 0.7152 * g + 0.0722 * b;
const redShare = ([r, g, b]: Light) => (r > 0 ? r / (r + g + b) : 1 / 3);
const excess = ([r, g, b]: Light) => Math.max(0, r - g - b) * 320;
const eitherIsRed = (a: Light, b: Light) => redShare(a) >= 0.8 || redShare(b) >= 0.8;

function chromaticity(light: Light): [number, number] {
  const [r, g, b] = light.some((value) => value > 0) ? light : [1, 1, 1];
  const x = 0.4124 * r + 0.3576 * g + 0.1805 * b;
  const y = luminance([r, g, b]);
  const sum = x + 15 * y + 3 * (0.0193 * r + 0.1192 * g + 0.9505 * b);
  return [(4 * x) / sum, (9 * y) / sum];
}

const THRESHOLDS = {
  general: {
    level: luminance,
    counts: (a, b) =>
      Math.abs(luminance(a) - luminance(b)) >= 0.1 && Math.min(luminance(a), luminance(b)) < 0.8,
  },
  'red, 2.0': { level: excess, counts: (a, b) => eitherIsRed(a, b) && Math.abs(excess(a) - excess(b)) > 20 },
  'red, 2.2': {
    level: redShare,
    counts(a, b) {
      if (!eitherIsRed(a, b)) return false;
      const [[u1, v1], [u2, v2]] = [chromaticity(a), chromaticity(b)];
      return Math.hypot(u1 - u2, v1 - v2) > 0.2;
    },
  },
} satisfies Record<string, Threshold>;

/** The frames at which a pixel has gone far enough from its last peak or valley. */
function transitions(series: Light[], { level, counts }: Threshold): number[] {
  const found: number[] = [];
  let [valley, peak, direction] = [series[0], series[0], 0] as [Light, Light, number];
  for (const [frame, light] of series.entries()) {
    if (level(light) < level(valley)) valley = light;
    if (level(light) > level(peak)) peak = light;
    const way = direction < 1 && counts(valley, light) ? 1 : direction > -1 && counts(peak, light) ? -1 : 0;
    if (way === 0) continue;
    found.push(frame);
    [valley, peak, direction] = [light, light, way];
  }
  return found;
}

/** Whether over a quarter of any field, a third of the picture each way, is marked. */
function coversAField(marked: boolean[], width: number, height: number): boolean {
  const [wide, high] = [Math.round(width / 3), Math.round(height / 3)];
  for (let top = 0; top + high <= height; top++) {
    const columns = Array.from({ length: width }, (_, x) => {
      let count = 0;
      for (let y = top; y < top + high; y++) count += Number(marked[y * width + x]);
      return count;
    });
    for (let left = 0; left + wide <= width; left++) {
      if (columns.slice(left, left + wide).reduce((a, b) => a + b) > (wide * high) / 4) return true;
    }
  }
  return false;
}

/** The names of the thresholds by which some second has more than that many flashes. */
export function failures(frames: Image[], fps: number, flashes = 3): string[] {
  const { width = 0, height = 0 } = frames[0] ?? {};
  // Pixels with the same run of colours are worked out once.
  const runs = Array.from({ length: width * height }, (_, at) =>
    frames.map(({ data }) => data.readUIntBE(at * 3, 3)).join(),
  );
  const lightOf = (rgb: string) => [16, 8, 0].map((shift) => LINEAR[(Number(rgb) >> shift) & 255]) as Light;
  const kinds = [...new Set(runs)];
  const series = kinds.map((run) => run.split(',').map(lightOf));
  const kindAt = runs.map((run) => kinds.indexOf(run));
  return Object.entries(THRESHOLDS).flatMap(([name, threshold]) => {
    const times = series.map((lights) => transitions(lights, threshold));
    const fails = frames.some((_, start) => {
      const tooMany = times.map(
        (list) => list.filter((at) => at >= start && at < start + fps).length > 2 * flashes,
      );
      return (
        tooMany.includes(true) &&
        coversAField(
          kindAt.map((kind) => tooMany[kind] === true),
          width,
          height,
        )
      );
    });
    return fails ? [name] : [];
  });
}
