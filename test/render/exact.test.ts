import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fill, render, runOk, tempDir } from '../support/index.ts';
import { contentsOf, makeClick, renderOk } from './support.ts';

/** Everything that depends on the frames before, but for feedback. */
const RESTLESS = fill(
  'fract(vec3(rand.x + time, rand.y + float(frame) / 7.0, level + level_time + beat) + gl_FragCoord.xyx / 16.0)',
  'uniform vec2 rand; uniform int frame; uniform float time, level, level_time, beat;',
);
const TRAILS = fill(
  '0.9 * texture(backbuffer, gl_FragCoord.xy / 17.0).rgb + 0.1 * vec3(rand, 1.0)',
  'uniform sampler2D backbuffer; uniform vec2 rand;',
);
const OWN_BUFFER = `/*{ "PASSES": [{ "TARGET": "sum", "PERSISTENT": true }, {}] }*/
void main() { gl_FragColor = IMG_THIS_PIXEL(sum) + vec4(0.02); }`;

const pick = (contents, first, last) => Object.fromEntries(Object.entries(contents).slice(first - 1, last));

/** Returns a function that renders 24 frames into a folder of their own. */
function renderer(dir: string, command: string) {
  let renders = 0;
  return async (...flags: string[]) => {
    const out = `out${renders++}`;
    const { stderr } = await renderOk(
      dir,
      `${command} --size 16x16 --frames 24 --out ${out}/%02d.tga`,
      ...flags,
    );
    return { stderr, frames: contentsOf(dir, out) };
  };
}

test('any --jobs and any --range give the frames of the whole render; another --seed does not', async () => {
  const dir = tempDir({ 'a.glsl': RESTLESS });
  await makeClick(join(dir, 'click.wav'), 0.2, 1);
  const frames = renderer(dir, 'a.glsl --audio click.wav --bpm 130 --fps 29.97 --motion-blur 2');
  const [whole, jobs, range, seeded] = await Promise.all([
    frames('--jobs', '1'),
    frames('--jobs', '3'),
    frames('--range', '15-99', '--jobs', '2'),
    frames('--seed', '2'),
  ]);
  expect(new Set(Object.values(whole.frames)).size).toBe(24);
  expect(jobs.frames).toEqual(whole.frames);
  expect(range.frames).toEqual(pick(whole.frames, 15, 24));
  expect(range.stderr).toMatch(/Analysing the sound up to frame 15/);
  expect(seeded.frames['01.tga']).not.toBe(whole.frames['01.tga']);
});

test.each([
  ['the backbuffer', 'trails.glsl --backbuffer'],
  ["a layer's own buffer", 'own.fs'],
])('feedback through %s is drawn up to a range by one job, and it says so', async (_, layers) => {
  const frames = renderer(tempDir({ 'trails.glsl': TRAILS, 'own.fs': OWN_BUFFER }), layers);
  const [whole, range] = await Promise.all([frames(), frames('--range', '10-20', '--jobs', '4')]);
  expect(new Set(Object.values(whole.frames)).size).toBe(24);
  expect(range.frames).toEqual(pick(whole.frames, 10, 20));
  expect(range.stderr).toMatch(/feedback.* one job/);
  expect(range.stderr).toMatch(/feedback.* frames 1 to 9/);
});

test('a video texture, a camera file and a scene show the same frames in a range and in two jobs', async () => {
  const scene = fill(
    'vec3(texture(film, AT).r, texture(video, AT).g, 0.0)',
    'uniform sampler2D film, video;\n#define AT gl_FragCoord.xy / 16.0',
  );
  const dir = tempDir({ 'set/a.glsl': scene });
  const film = "nullsrc=s=16x16:r=25:d=0.5,geq='20+N*15':128:128";
  await runOk('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', film, 'film.mp4'], { cwd: dir });
  const frames = renderer(dir, '--scenes set --texture film=film.mp4 --camera film.mp4 --fps 30');
  const [whole, part] = await Promise.all([frames('--jobs', '1'), frames('--range', '9-24', '--jobs', '2')]);
  expect(new Set(Object.values(whole.frames)).size).toBeGreaterThan(10);
  expect(part.frames).toEqual(pick(whole.frames, 9, 24));
});

test('hours in, time is the nearest float to start + (n - 1) / fps', async () => {
  const bits = 'vec3((uvec3(floatBitsToUint(time)) >> uvec3(16, 8, 0)) & 255u) / 255.0';
  const files = { 'a.glsl': fill(bits, 'uniform float time;').replace('130', '330') };
  const args = 'a.glsl --start 14400 --fps 29.97 --range 20001-20003'.split(' ');
  const { frames } = await render({ files, args });
  const expected = [20000, 20001, 20002].map((n) => {
    const float = Buffer.alloc(4);
    float.writeFloatBE(14400 + (n * 1001) / 30000);
    return [...float.subarray(1)];
  });
  expect(frames.map((frame) => frame.centre)).toEqual(expected);
});

test.each([
  ['--supersample 2', 'mod(floor(gl_FragCoord.x), 2.0)', 188],
  ['--motion-blur 4', 'step(0.4, fract(time * 60.0 + 0.01))', 188],
  [
    '--supersample 2 --motion-blur 2 --RGBA32F',
    '9.0 * mod(floor(gl_FragCoord.y), 2.0) * step(0.4, fract(time * 60.0 + 0.01))',
    137,
  ],
])('%s averages in linear light, and leaves a steady colour as it is', async (flags, flicker, expected) => {
  const files = { 'a.glsl': fill(`vec3(${flicker}, 0.2, 3.0 / 255.0)`, 'uniform float time;') };
  const { frames } = await render({ files, args: ['a.glsl', '--frames', '2', ...flags.split(' ')] });
  expect(frames.map((frame) => [frame.width, frame.colours()])).toEqual(
    Array(2).fill([32, [[expected, 51, 3]]]),
  );
});
