// Frames rendered each second in each format, against drawing alone. `--seconds 3 --rounds 3 --jobs 2`
import { join } from 'node:path';
import { scoped, tempDir } from '../test/support/index.ts';
import { drawingRate, ffmpegAlone, glslrRate, renderRate, sizeText, type Workload } from './render/rates.ts';
import { interleavedMedians, numberFlags, type Row, report } from './support/index.ts';
import { lightShader, raymarcher } from './support/workloads.ts';

const { seconds, rounds, jobs } = numberFlags({ seconds: 3, rounds: 1, jobs: 0 });
const SIZES = [
  { width: 1280, height: 720 },
  { width: 1920, height: 1080 },
];
const OUTPUTS = { TGA: '%05d.tga', JPEG: '%05d.jpg', PNG: '%05d.png', MP4: 'a.mp4' };
/** Shares of drawing alone. A light .mp4 is held against ffmpeg instead. */
const TARGETS: Record<string, Record<string, number>> = {
  light: { TGA: 0.75, JPEG: 0.6, PNG: 0.15 },
  heavy: { TGA: 0.9, JPEG: 0.9, PNG: 0.9, MP4: 0.9 },
};
/** Fewer would mostly measure the start and the end. */
const MIN_FRAMES = 30;

async function measure(weight: string, workload: Workload): Promise<Row[]> {
  const frames = Math.max(MIN_FRAMES, Math.round(seconds * (await scoped(() => drawingRate(workload, 0.3)))));
  const flags = jobs > 0 ? ['--jobs', String(jobs)] : [];
  const measurements: Record<string, () => Promise<number>> = {
    drawing: () => drawingRate(workload, seconds),
  };
  for (const [format, out] of Object.entries(OUTPUTS)) {
    const length = weight === 'light' && format === 'PNG' ? Math.ceil(frames / 4) : frames;
    measurements[format] = () => renderRate(workload, length, ['--out', out, ...flags]);
  }
  if (weight === 'light') {
    const encode = await ffmpegAlone(workload);
    measurements.ffmpeg = () => encode(frames);
    const glslr = process.env.GLSLR_BIN;
    if (glslr) measurements.glslr = () => glslrRate(glslr, workload, seconds);
  }
  const each = Object.entries(measurements).map(([name, work]) => [name, () => scoped(work)]);
  return rowsOf(weight, await interleavedMedians<string>(rounds, Object.fromEntries(each)));
}

function rowsOf(weight: string, rates: Record<string, number>): Row[] {
  const ratio = (name: string, base: string, baseRate: number, atLeast: number | undefined): Row => ({
    name: `${name} / ${base}`,
    value: (rates[name] ?? Number.NaN) / baseRate,
    target: atLeast === undefined ? undefined : { atLeast },
  });
  const { drawing = Number.NaN, ffmpeg, glslr } = rates;
  return [
    ...Object.entries(rates).map(([name, value]) => ({ name, value, unit: 'fps' })),
    ...Object.keys(OUTPUTS).map((name) => ratio(name, 'drawing', drawing, TARGETS[weight]?.[name])),
    ...(ffmpeg ? [ratio('MP4', 'ffmpeg plus drawing', 1 / (1 / ffmpeg + 1 / drawing), 0.9)] : []),
    ...(glslr ? [ratio('TGA', 'glslr', glslr, 1.2)] : []),
  ];
}

await scoped(async () => {
  const dir = tempDir({ 'light.glsl': lightShader(), 'heavy.glsl': raymarcher({ shapes: 4, steps: 64 }) });
  for (const weight of ['light', 'heavy']) {
    for (const size of SIZES) {
      const rows = await scoped(() => measure(weight, { file: join(dir, `${weight}.glsl`), size }));
      report(`Rendering, ${sizeText(size)}, a ${weight} shader`, rows);
    }
  }
});
