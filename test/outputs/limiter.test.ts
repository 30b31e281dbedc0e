import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fill, type Image, render, signal, startShow } from '../support/index.ts';
import { failures } from './wcag.ts';

const FPS = 30;
const DECLARATIONS = `uniform float time; uniform vec2 resolution;
#define uv (gl_FragCoord.xy / resolution)
float strobe(float hz) { return step(0.5, fract(time * hz + 0.01)); }
float hash(vec2 p) { return fract(sin(dot(p, vec2(12.9898, 78.233))) * 43758.5453); }`;

function draw(colour: string, flags: string[], { seconds = 3, fps = FPS, size = '64x36' } = {}) {
  const args = ['--size', size, '--fps', `${fps}`, '--duration', `${seconds}`, ...flags, 'a.glsl'];
  return render({ files: { 'a.glsl': fill(colour, DECLARATIONS) }, args });
}

const differing = (expected: Image[], actual: Image[]) =>
  expected.flatMap(({ data }, index) => (actual[index]?.data.equals(data) ? [] : index));

/** Each lasts this long, one after another in one render, so that each also meets what the last left behind. */
const SECONDS_EACH = 2;
const inTurn = (colours: string[]) =>
  colours.reduceRight(
    (rest, colour, index) => `time < ${(index + 1) * SECONDS_EACH}.0 - 0.001 ? ${colour} : ${rest}`,
  );

const FLASHING = {
  'a strobe': ['vec3(strobe(10.0))', 'general'],
  'a strobe just past the limit': ['vec3(strobe(3.4))', 'general'],
  'a faint one': ['vec3(0.6 + 0.11 * strobe(5.0))', 'general'],
  'a sine': ['vec3(0.5 + 0.5 * sin(time * 25.0))', 'general'],
  'a quarter of the picture': ['vec3(uv.x < 0.5 && uv.y < 0.5 ? strobe(7.5) : 0.3)', 'general'],
  'a third of a field': [
    'vec3(abs(uv.x - 0.37) < 0.1 && abs(uv.y - 0.6) < 0.1 ? strobe(7.5) : 0.3)',
    'general',
  ],
  'squares that swap': [
    'vec3(mod(floor(gl_FragCoord.x) + floor(gl_FragCoord.y) + strobe(5.0), 2.0))',
    'general',
  ],
  'stripes that race': ['vec3(step(0.5, fract(uv.x * 3.0 + time * 5.0)))', 'general'],
  'a strobe that wanders': ['vec3(abs(uv.x - fract(time / 3.0)) < 0.25 ? strobe(15.0) : 0.0)', 'general'],
  'random colours': ['vec3(hash(vec2(time, 1.0)), hash(vec2(time, 2.0)), hash(vec2(time, 3.0)))', 'general'],
  bursts: ['vec3(strobe(15.0) * step(fract(time * 1.3), 0.2))', 'general'],
  'red and a green as bright': ['mix(vec3(1.0, 0.0, 0.0), vec3(0.0, 0.58, 0.0), strobe(6.0))', 'red, 2.2'],
  'two reds': ['vec3(0.5 + 0.2 * strobe(6.0), 0.0, 0.0)', 'red, 2.0'],
  'dark red and blue': ['mix(vec3(0.25, 0.0, 0.0), vec3(0.0, 0.0, 0.3), strobe(6.0))', 'red, 2.2'],
};

test.for([0, 5, 10])(
  'what fails by a measure of every pixel passes once limited, from case %i',
  async (from) => {
    const cases = Object.entries(FLASHING).slice(from, from + 5);
    const shader = inTurn(cases.map(([, [colour = '']]) => colour));
    const seconds = cases.length * SECONDS_EACH;
    const plain = await draw(shader, [], { seconds });
    const limited = await draw(shader, ['--limit-flashes', '--report-flashes'], { seconds });
    for (const [index, [name, [, threshold]]] of cases.entries()) {
      const [first, end] = [index * SECONDS_EACH * FPS, (index + 1) * SECONDS_EACH * FPS];
      expect(failures(plain.frames.slice(first, end), FPS), name).toContain(threshold);
      expect(failures(limited.frames.slice(Math.max(0, first - FPS), end), FPS), name).toEqual([]);
    }
    expect(limited.stderr).toContain('Found no time that fails');
  },
);

test('calm pictures stay exactly as they are', async () => {
  const calm = [
    'vec3(strobe(3.0))',
    'vec3(1.0)',
    '0.5 + 0.5 * cos(time * 2.0 + uv.xyx * 6.0 + vec3(0.0, 2.0, 4.0))',
    'vec3(strobe(2.0), 0.0, 0.0)',
    'vec3(0.5 + 0.05 * strobe(10.0))',
    'vec3(distance(uv, vec2(0.5)) < 0.05 ? strobe(10.0) : uv.x)',
    'vec3(step(distance(uv, 0.5 + 0.4 * vec2(sin(time * 4.0), cos(time * 4.0))), 0.15))',
  ];
  const shader = inTurn(calm);
  const seconds = calm.length * SECONDS_EACH;
  const [plain, limited] = [
    await draw(shader, [], { seconds }),
    await draw(shader, ['--limit-flashes'], { seconds }),
  ];
  expect(differing(plain.frames, limited.frames)).toEqual([]);
});

test('a strobe settles to its average, the rest plays on, and afterwards all is exact again', async () => {
  const shader = 'uv.x < 0.5 && time < 4.0 ? vec3(strobe(10.0)) : vec3(step(0.5, fract(uv.y + time)))';
  const options = { seconds: 6, fps: 60 };
  const [plain, limited] = [
    await draw(shader, [], options),
    await draw(shader, ['--limit-flashes'], options),
  ];
  expect(failures(limited.frames.slice(60, 240), 60, 1)).toEqual([]);
  expect(Math.abs((limited.frames[239]?.pixel(8, 8)[0] ?? 0) - 128)).toBeLessThan(20);
  const rightOf = ({ frames }) => frames.map((frame) => frame.pixel(40, 18));
  expect(rightOf(limited)).toEqual(rightOf(plain));
  expect(differing(plain.frames.slice(330), limited.frames.slice(330))).toEqual([]);
});

test('a part of a limited render equals the same frames of the whole, whatever --jobs says', async () => {
  const whole = await draw('vec3(strobe(10.0))', ['--limit-flashes'], { seconds: 2 });
  const part = await draw('vec3(strobe(10.0))', ['--limit-flashes', '--range', '41-60', '--jobs', '2'], {
    seconds: 2,
  });
  expect(differing(whole.frames.slice(40), part.frames)).toEqual([]);
  expect(part.stderr).toContain('using one job, not 2');
});

test('it holds with float buffers, values past white, and averaged frames', async () => {
  const flags = ['--limit-flashes', '--RGBA32F', '--supersample', '2', '--motion-blur', '2'];
  const { frames } = await draw('vec3(strobe(5.0) > 0.5 ? 40.0 : sqrt(-1.0 - time))', flags);
  expect(failures(frames, FPS)).toEqual([]);
  expect(frames.at(-1)?.centre[0]).toBeGreaterThan(60);
});

test('the report gives the times and the kind', async () => {
  const red = 'mix(vec3(1.0, 0.0, 0.0), vec3(0.0, 0.58, 0.0), time > 4.0 && time < 5.0 ? strobe(5.0) : 1.0)';
  const shader = `time > 1.0 && time < 2.0 && uv.x < 0.3 ? vec3(1.0 - strobe(5.0)) : time < 3.0 ? vec3(0.0) : ${red}`;
  const { stderr } = await draw(shader, ['--report-flashes', '--jobs', '2'], { seconds: 6 });
  expect(stderr.match(/\d:\d\d\.\d\d to .*/g)).toEqual([
    '0:01.03 to 0:01.90  general flashes',
    '0:04.03 to 0:04.90  red flashes',
  ]);
});

test('a take is limited from where the switch was thrown, or throughout if asked, and is never mapped', async () => {
  const files = {
    'a.glsl': fill('vec3(strobe(10.0), 1.0, 1.0)', DECLARATIONS),
    'show.yaml':
      'version: 1\nlayers: [a.glsl]\noutputs: [{ slices: [{ corners: [[0, 0], [0.2, 0], [0.2, 1], [0, 1]] }] }]',
  };
  const show = await startShow({ files, args: ['show.yaml', '--fps', '2', '--record', 'take'] });
  await show.waitForLine(/Playing/);
  const log = () => readFileSync(join(show.dir, 'take/take.jsonl'), 'utf8');
  await show.until(() => log().split('"alive"').length > 2);
  show.send('glisten limit-flashes 1;');
  const line = await show.until(() => log().match(/.*limit-flashes.*\n/)?.[0]);
  signal(show.pid, 'SIGINT');
  await show.ended;

  const first = Math.ceil(JSON.parse(line).at * FPS);
  const take = ['--replay', join(show.dir, 'take'), '--size', '16x9', '--fps', `${FPS}`];
  const replay = async (...args: string[]) =>
    (await render({ args: [...take, '--frames', `${first + 60}`, ...args] })).frames;
  const asPlayed = await replay('--jobs', '2');
  expect(failures(asPlayed.slice(0, first), FPS)).toEqual(['general']);
  expect(failures(asPlayed.slice(first), FPS)).toEqual([]);
  expect(asPlayed.at(-1)?.pixel(15, 4)[1]).toBe(255);
  expect(failures(await replay('--limit-flashes'), FPS)).toEqual([]);
});
