import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { fill, GLISTEN, Glisten, Image, RunningProcess, run, runOk } from '../support/index.ts';

/** Red and green above, blue and a mid tone below: any flip or swap of channels shows. */
export const QUADRANTS = fill(
  'gl_FragCoord.y > resolution.y / 2.0 ? (LEFT ? vec3(1, 0, 0) : vec3(0, 1, 0)) : (LEFT ? vec3(0, 0, 1) : vec3(0.8, 0.4, 0.2))',
  'uniform vec2 resolution;\n#define LEFT (gl_FragCoord.x < resolution.x / 2.0)',
);

export function expectQuadrants(image: Image, tolerance: number) {
  const at = (x, y) => image.pixel(x * image.width, y * image.height);
  const found = [at(0.25, 0.25), at(0.75, 0.25), at(0.25, 0.75), at(0.75, 0.75)].flat();
  const wanted = [255, 0, 0, 0, 255, 0, 0, 0, 255, 204, 102, 51];
  const worst = Math.max(...found.map((value, index) => Math.abs(value - wanted[index])));
  expect(worst, `the quadrants are ${found}`).toBeLessThanOrEqual(tolerance);
}

/** Shows the number of its frame, which `frameOf` reads back. */
export const COUNTER = fill('vec3(frame % 256, frame / 256 % 256, 0) / 255.0', 'uniform int frame;');
export const frameOf = ({ centre }: Image) => centre[0] + 256 * centre[1];

/** Starts `glisten render` in a folder. The command is split at spaces; `more` is not. */
export function startRender(cwd: string, command: string, ...more: string[]) {
  return new Glisten(['render', ...command.split(' '), ...more], { cwd });
}

/** Runs a render that must succeed. */
export async function renderOk(cwd: string, command: string, ...more: string[]) {
  const outcome = await startRender(cwd, command, ...more).ended;
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome;
}

/** Starts Glisten where no file can grow past `bytes`. Writes then fail part-way, as on a disk that fills. */
export function startWithFileLimit(cwd: string, bytes: number, args: string[]) {
  const env = { MESA_SHADER_CACHE_DISABLE: 'true' };
  return new RunningProcess('prlimit', [`--fsize=${bytes}`, process.execPath, GLISTEN, ...args], {
    cwd,
    env,
  });
}

/** All the names in a folder, hidden ones too; none if it is not there yet. */
export function namesIn(...path: string[]): string[] {
  try {
    return readdirSync(join(...path)).sort();
  } catch {
    return [];
  }
}

export const finishedIn = (...path: string[]) => namesIn(...path).filter((name) => !name.startsWith('.'));

export function contentsOf(...path: string[]): Record<string, string> {
  return Object.fromEntries(
    namesIn(...path).map((name) => [name, readFileSync(join(...path, name), 'base64')]),
  );
}

export async function probe(path: string) {
  const args = [
    '-v',
    'error',
    '-count_frames',
    '-show_streams',
    '-show_format',
    '-of',
    'json',
    `file:${path}`,
  ];
  const { streams, format } = JSON.parse(await runOk('ffprobe', args));
  const find = (type) => streams.find((stream) => stream.codec_type === type);
  return { video: find('video'), audio: find('audio'), seconds: Number(format.duration) };
}

/** The frames of a video or an image as ffmpeg decodes them, going by the file's own colour tags. */
export async function decode(path: string, filter = 'null'): Promise<Image[]> {
  const { width, height } = (await probe(path)).video;
  const convert = ['-vf', `${filter},scale=flags=accurate_rnd+full_chroma_int`, '-pix_fmt', 'rgb24'];
  const bytes = await ffmpegOutput([
    '-i',
    `file:${path}`,
    ...convert,
    '-fps_mode',
    'passthrough',
    '-f',
    'rawvideo',
  ]);
  const length = width * height * 3;
  return Array.from(
    { length: bytes.length / length },
    (_, index) => new Image(width, height, bytes.subarray(index * length, (index + 1) * length)),
  );
}

/** The second at which a file's sound first gets loud. */
export async function firstClick(path: string): Promise<number> {
  const bytes = await ffmpegOutput(['-i', `file:${path}`, '-ac', '1', '-ar', '8000', '-f', 'f32le']);
  return new Float32Array(Uint8Array.from(bytes).buffer).findIndex((sample) => Math.abs(sample) > 0.2) / 8000;
}

/** Writes a silent file with a click in it. */
export async function makeClick(path: string, at: number, seconds: number, rate = 44100) {
  const source = `aevalsrc='0.9*between(t,${at},${at + 0.02})*sin(6000*t)':d=${seconds}:s=${rate}`;
  await runOk('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', source, `file:${path}`]);
}

async function ffmpegOutput(args: string[]): Promise<Buffer> {
  const { code, stdoutBytes, stderr } = await run('ffmpeg', ['-v', 'error', ...args, '-']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdoutBytes;
}
