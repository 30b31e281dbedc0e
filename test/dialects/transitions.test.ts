import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { prepared } from '../shader/support.ts';
import { RGB, render, runGlisten } from '../support/index.ts';
import { png } from './support.ts';

const PACKAGE = dirname(createRequire(import.meta.url).resolve('gl-transitions'));

test('every file of gl-transitions passes the check', { timeout: 300_000 }, async () => {
  const files = readdirSync(join(PACKAGE, 'transitions')).map((name) => join(PACKAGE, 'transitions', name));
  const { stdout } = await runGlisten(['check', '--json', ...files]);
  const results = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(files.length).toBeGreaterThan(100);
  expect(results).toEqual(files.map((file) => ({ file, ok: true, dialect: 'gl-transitions', errors: [] })));
});

test("the defaults are those that the package's own index lists", () => {
  for (const { name, glsl, defaultParams } of JSON.parse(
    readFileSync(join(PACKAGE, 'gl-transitions.json'), 'utf8'),
  )) {
    // The index takes this file's `bool direction; // = 1` for false.
    if (name === 'luminance_melt') continue;
    const [{ fragment }] = prepared(glsl).program.passes;
    for (const [uniform, value] of Object.entries(defaultParams).filter(([, each]) => each !== null)) {
      const written =
        new RegExp(`uniform [^;]*\\b(?:glisten_renamed_)?${uniform} = ([^;]*);`).exec(fragment)?.[1] ?? '';
      const numbers =
        written
          .replace('true', '1')
          .replace('false', '0')
          .match(/(?<![\w.])-?[\d.]+/g) ?? [];
      const expected = [value].flat().map(Number);
      expect([name, uniform, expected.map((_, at) => Number(numbers[at] ?? numbers[0]))]).toEqual([
        name,
        uniform,
        expected,
      ]);
    }
  }
});

test('a transition gets both pictures, the progress, the ratio and its defaults', async () => {
  const files = {
    'a.glsl': `uniform float level;// = 0.2
uniform vec2 shift /* = vec2(0.1, 0.1) */;
vec4 transition(vec2 uv) { return mix(getFromColor(uv), getToColor(uv), progress) + vec4(0, level + shift.y * ratio, 0, 0); }`,
    'red.png': await png([[RGB.red]]),
    'blue.png': await png([[RGB.blue]]),
  };
  const pictures = ['--texture', 'startImage=red.png', '--texture', 'endImage=blue.png'];
  const { image } = await render({
    files,
    args: ['a.glsl', ...pictures, '--set', 'progress=0.2', '--size', '8x4'],
  });
  expect(image.centre).toEqual([204, 102, 51]);
});

test('an ISF transition reads its two pictures by name', () => {
  const INPUTS = [
    { NAME: 'startImage', TYPE: 'image' },
    { NAME: 'endImage', TYPE: 'image' },
    { NAME: 'progress', TYPE: 'float' },
  ];
  const source = `/*${JSON.stringify({ INPUTS })}*/
void main() { gl_FragColor = mix(IMG_THIS_PIXEL(startImage), IMG_THIS_PIXEL(endImage), progress); }`;
  const { program, notes } = prepared(source, { isTransition: true });
  const reads = (name: string) => ({ texture: { kind: 'named', name } });
  expect(program.passes).toMatchObject([
    { bindings: { startImage: reads('startImage'), endImage: reads('endImage') } },
  ]);
  expect(notes).toEqual([]);
});
