import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { BAND_COUNT, HIT_NAMES, LEVEL_NAMES } from '../audio/analysis/names.ts';
import type { AudioTimeline } from '../engine/audio-timeline.ts';
import { codeOf, messageOf, UserError } from '../errors.ts';
import type { Column, Overview } from './analyze-overview.ts';

/** In pixels. `WIDTH` is that of the time axis. */
const WIDTH = 1600;
const MARGIN = { left: 70, right: 30, top: 10, bottom: 30 };
const HEIGHTS = { bands: 6 * BAND_COUNT, level: 44, marks: 22, tempo: 80, gap: 6 };
const COLOURS = {
  page: '#101014',
  lane: '#1c1c24',
  text: '#d0d0d8',
  level: '#d0d0d8',
  bass: '#ff6b57',
  mid: '#ffd24d',
  treble: '#5cd1ff',
  onset: '#d0d0d8',
  kick: '#ff6b57',
  snare: '#ffd24d',
  hat: '#5cd1ff',
  beat: '#7dff9a',
  bar: '#7dff9a',
  breakdown: '#b08cff',
  drop: '#b08cff',
};
const TEMPO_AXIS = { low: 50, high: 230, lines: [60, 120, 180] };
const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600];
const MAX_TICKS = 20;

/** One strip of the picture. Its drawing is SVG, with the origin at its top left. */
interface Lane {
  name: string;
  height: number;
  drawing: string;
}

/** Checks the value of `--plot`. The name must say PNG, so that a slip cannot overwrite the sound. */
export function plotPath(text: string): string {
  if (/\.png$/i.test(text)) return text;
  throw new InvalidArgumentError('Give a file name that ends in .png.');
}

/** Such as 3:07.5. */
export function clockTime(seconds: number, decimals: number): string {
  const rounded = Number(seconds.toFixed(decimals));
  const rest = (rounded % 60).toFixed(decimals);
  return `${Math.floor(rounded / 60)}:${Number(rest) < 10 ? '0' : ''}${rest}`;
}

function curve(columns: Column[], y: (column: Column) => number | undefined): string {
  return columns
    .map((column, i) =>
      y(column) === undefined ? '' : `${((i + 0.5) * WIDTH) / columns.length},${y(column)}`,
    )
    .join(' ');
}

function levelLane(name: keyof typeof COLOURS, columns: Column[], level: (column: Column) => number): Lane {
  const height = HEIGHTS.level;
  const top = curve(columns, (column) => height * (1 - level(column)));
  const drawing = `<polygon fill="${COLOURS[name]}" points="0,${height} ${top} ${WIDTH},${height}"/>`;
  return { name, height, drawing };
}

function marksLane(name: keyof typeof COLOURS, times: number[], seconds: number): Lane {
  const places = new Set(times.map((time) => Math.floor((time / seconds) * WIDTH)));
  const path = [...places].map((x) => `M${x + 0.5} 0v${HEIGHTS.marks}`).join('');
  return { name, height: HEIGHTS.marks, drawing: `<path stroke="${COLOURS[name]}" d="${path}"/>` };
}

function tempoLane(columns: Column[]): Lane {
  const { low, high, lines } = TEMPO_AXIS;
  const y = (bpm: number): number => (HEIGHTS.tempo * (high - bpm)) / (high - low);
  const grid = lines.map(
    (bpm) =>
      `<path stroke="${COLOURS.text}" opacity="0.2" d="M0 ${y(bpm)}h${WIDTH}"/>` +
      `<text x="${WIDTH + 4}" y="${y(bpm) + 4}" font-size="11">${bpm}</text>`,
  );
  const points = curve(columns, ({ bpm }) => bpm && y(bpm));
  const line = `<polyline fill="none" stroke="${COLOURS.beat}" stroke-width="2" points="${points}"/>`;
  return { name: 'bpm', height: HEIGHTS.tempo, drawing: grid.join('') + line };
}

function timeAxis(seconds: number): string {
  const step = TICK_SECONDS.find((tick) => seconds / tick <= MAX_TICKS) ?? seconds / MAX_TICKS;
  return Array.from({ length: Math.floor(seconds / step) + 1 }, (_, i) => {
    const x = (i * step * WIDTH) / (seconds || 1);
    const label = clockTime(i * step, step < 1 ? 1 : 0);
    return `<path stroke="${COLOURS.text}" d="M${x} -5v6"/><text x="${x}" y="16" text-anchor="middle">${label}</text>`;
  }).join('');
}

function page(lanes: Lane[], seconds: number): string {
  let top = MARGIN.top;
  const placed = (content: string): string =>
    `<g transform="translate(${MARGIN.left} ${top})">${content}</g>`;
  const strips = lanes.map(({ name, height, drawing }) => {
    const label = `<text x="-6" y="${height / 2 + 4}" text-anchor="end" font-size="11">${name}</text>`;
    const strip = placed(
      `<rect width="${WIDTH}" height="${height}" fill="${COLOURS.lane}"/>${label}${drawing}`,
    );
    top += height + HEIGHTS.gap;
    return strip;
  });
  const size = `width="${MARGIN.left + WIDTH + MARGIN.right}" height="${top + MARGIN.bottom}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="14" fill="${COLOURS.text}">
    <rect ${size} fill="${COLOURS.page}"/>${strips.join('')}${placed(timeAxis(seconds))}</svg>`;
}

/** RGB pixels, with the lowest band at the bottom, from black through red and yellow to white. */
function bandPixels(columns: Column[]): Uint8ClampedArray {
  const pixels = new Uint8ClampedArray(3 * WIDTH * HEIGHTS.bands);
  for (let y = 0; y < HEIGHTS.bands; y++) {
    const band = BAND_COUNT - 1 - Math.floor((y * BAND_COUNT) / HEIGHTS.bands);
    for (let x = 0; x < WIDTH; x++) {
      const value = columns[Math.floor((x * columns.length) / WIDTH)]?.bands[band] ?? 0;
      pixels.set(
        [560 * value, 560 * value - 200, Math.max(200 * value, 900 * value - 645)],
        3 * (y * WIDTH + x),
      );
    }
  }
  return pixels;
}

export async function savePlot(path: string, timeline: AudioTimeline, { columns }: Overview): Promise<void> {
  const { seconds, hits, beats, downbeats, drops } = timeline;
  const lanes = [
    { name: 'bands', height: HEIGHTS.bands, drawing: '' },
    ...LEVEL_NAMES.map((name, index) => levelLane(name, columns, ({ levels }) => levels[index] ?? 0)),
    ...HIT_NAMES.map((name) => marksLane(name, hits[name], seconds)),
    marksLane('beat', beats, seconds),
    marksLane('bar', downbeats, seconds),
    levelLane('breakdown', columns, ({ breakdown }) => breakdown),
    marksLane('drop', drops, seconds),
    tempoLane(columns),
  ];
  const { default: sharp } = await import('sharp');
  const raw = { width: WIDTH, height: HEIGHTS.bands, channels: 3 } as const;
  const png = await sharp(Buffer.from(page(lanes, seconds)))
    .composite([{ input: Buffer.from(bandPixels(columns).buffer), raw, left: MARGIN.left, top: MARGIN.top }])
    .png()
    .toBuffer();
  await writeFile(path, png).catch((error: unknown) => {
    const cause = codeOf(error) === 'ENOENT' ? `there is no folder ${dirname(path)}` : messageOf(error);
    throw new UserError(`Cannot write ${path}: ${cause}. Give --plot another place.`);
  });
}
