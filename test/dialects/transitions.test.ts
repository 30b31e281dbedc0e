import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { prepared } from '../shader/support.ts';
import { RGB, render, runGlisten, startShow } from '../support/index.ts';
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

const ISF_WIPE = `/*{ "INPUTS": [
  { "NAME": "startImage", "TYPE": "image" }, { "NAME": "endImage", "TYPE": "image" },
  { "NAME": "progress", "TYPE": "float" }, { "NAME": "soft", "TYPE": "float", "DEFAULT": 0 }
] }*/
void main() {
  gl_FragColor = isf_FragNormCoord.x < progress + soft ? IMG_THIS_PIXEL(endImage) : IMG_THIS_PIXEL(startImage);
}`;

test.each([
  ['wipe.fs', ISF_WIPE],
  ['wipe.glsl', readFileSync(join(PACKAGE, 'transitions', 'wipeRight.glsl'), 'utf8')],
])('%s takes a show from one scene to the next', async (name, source) => {
  const files = {
    'show.yaml': `version: 1\nscenes: [red.glsl, blue.glsl]\ntransitions: { wipe: ${name} }`,
    'red.glsl': 'void main() { gl_FragColor = vec4(1, 0, 0, 1); }',
    'blue.glsl': 'void main() { gl_FragColor = vec4(0, 0, 1, 1); }',
    [name]: source,
  };
  const show = await startShow({ files, args: ['show.yaml'] });
  await show.waitForColour(RGB.red);
  show.send('glisten transition wipe; glisten fade 100; glisten scene 2;');
  // A crossfade or a cut would never show both colours pure.
  await show.waitForColour(RGB.blue, { x: 1, y: 10 });
  expect(show.screen.pixel()).toEqual(RGB.red);
});
