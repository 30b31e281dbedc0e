import type { Image } from '../support/index.ts';

// The general flash threshold of WCAG 2, in relative luminance.
const LEAST_CHANGE = 0.1;
const DARKER_BELOW = 0.8;
/** Its 10 degrees of view are a third of the picture each way, and a quarter of that must flash. */
const FIELDS_ACROSS = 3;
const FLASHING_SHARE = 0.25;

function luminance(image: Image, x: number, y: number): number {
  const [red = 0, green = 0, blue = 0] = image.pixel(x, y).map((byte) => {
    const value = byte / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** The frames at which a pixel has made a large change, against the direction of its last one. */
function reversals(series: number[]): number[] {
  const frames: number[] = [];
  let [low, high, direction] = [Infinity, -Infinity, 0];
  for (const [frame, value] of series.entries()) {
    [low, high] = [Math.min(low, value), Math.max(high, value)];
    const rose = direction <= 0 && value - low >= LEAST_CHANGE && low < DARKER_BELOW;
    const fell = direction >= 0 && high - value >= LEAST_CHANGE && value < DARKER_BELOW;
    if (!rose && !fell) continue;
    frames.push(frame);
    [low, high, direction] = [value, value, rose ? 1 : -1];
  }
  return frames;
}

/** The most flashes (a rise and a fall) that a large enough area makes in any one second. */
export function flashesPerSecond(frames: Image[], fps: number): number {
  const { width = 0, height = 0 } = frames[0] ?? {};
  const pixels = Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    return { x, y, reversals: reversals(frames.map((frame) => luminance(frame, x, y))) };
  });

  // Fields overlap by half, so that a flash can't hide on a border.
  const corners = Array.from({ length: 2 * FIELDS_ACROSS - 1 }, (_, step) => step / 2 / FIELDS_ACROSS);
  const within = (place: number, corner: number) => place >= corner && place < corner + 1 / FIELDS_ACROSS;
  const fields = corners.flatMap((left) =>
    corners.map((top) => pixels.filter(({ x, y }) => within(x / width, left) && within(y / height, top))),
  );

  let most = 0;
  for (let start = 0; start + fps <= frames.length; start += 2) {
    for (const field of fields) {
      const counts = field.map(
        (pixel) => pixel.reversals.filter((at) => at >= start && at < start + fps).length,
      );
      most = Math.max(most, counts.sort((a, b) => b - a)[Math.floor(field.length * FLASHING_SHARE)] ?? 0);
    }
  }
  return most / 2;
}
