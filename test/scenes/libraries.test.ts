import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readScenes } from '../../src/engine/layers/scene-folder.ts';
import { lineAfter, linesWith } from '../live/support/watching.ts';
import { fill, RED, RGB, tempDir, writeFiles } from '../support/index.ts';
import { startSet } from './support.ts';

const layersIn = (dir) => readScenes(dir).scenes.map(({ name, layers }) => `${name}:${layers.length}`);

test('what only serves other shaders is no scene and no layer', () => {
  const dir = tempDir({
    'a.glsl': RED,
    'common.glsl': '// Call it from main().\n#include "noise.glsl"\nfloat full() { return 1.0; }',
    'wide.glsl': Buffer.from('\ufeff#define PI 3.14\r\n', 'utf16le'),
    'lib/math.glsl': '#include "math/const.glsl"',
    'lib/math/const.glsl': 'const float TAU = 6.28;',
    'lib/bower.json': '{ "name": "lib" }',
    'stack/1.glsl': RED,
    'stack/shared.glsl': 'struct Ray { vec3 o; };\nRay ray(vec3 o) { return Ray(o); }',
  });
  expect(layersIn(dir)).toEqual(['a:1', 'stack:1']);
  // Many editors empty a file for a moment.
  writeFiles(dir, { 'common.glsl': '' });
  expect(layersIn(dir)).toEqual(['a:1', 'stack:1']);
});

test.each([
  ['a typo in main', 'void mian() { gl_FragColor = vec4(1.0); }'],
  ['a typo in mainImage', 'void mainimage(out vec4 c, in vec2 p) { c = vec4(1.0); }'],
  ["twigl's shortest form", '#define R r.xyxy\no = FC / R;'],
  ['a main in an include', '#define SPEED 2.0\n//#include ../base.glsl'],
  ['a main in a bundled include', '#include "scene.glsl"\nvec3 scene(vec2 p) { return p.xyx; }'],
  ['an include from elsewhere', '#include "frame.glsl"\nvec3 scene(vec2 p) { return p.xyx; }'],
  ['nothing yet', ''],
])('a file with %s is a scene', (_name, text) => {
  expect(layersIn(join(tempDir({ 'set/a.glsl': text, 'base.glsl': RED }), 'set'))).toEqual(['a:1']);
});

test('an include among the scenes takes no key, and saving it changes the playing scene first', async () => {
  const scene = fill('tint()', '#include "common.glsl"');
  const names = Array.from({ length: 12 }, (_, at) => `set/s${at + 1}.glsl`);
  const common = (colour) => `vec3 tint() { return vec3(${colour}); }`;
  const files = {
    ...Object.fromEntries(names.map((name) => [name, scene])),
    'set/s9.glsl': fill('tint().bgr', '#include "common.glsl"'),
    'set/common.glsl': common('1, 0, 0'),
  };
  const show = await startSet(files);
  show.send('glisten scene 9;');
  await show.waitForColour(RGB.blue);
  // Until the frame after a switch, the scene that has left counts as playing too.
  show.send('glisten blackout 1;');
  await show.waitForColour(RGB.black);
  show.send('glisten blackout 0;');
  await show.waitForColour(RGB.blue);
  const first = await lineAfter(show, () => show.save('set/common.glsl', common('0, 1, 0')), /reloaded/);
  expect(first).toMatch(/^set\/s9\.glsl/);
  await show.waitForColour(RGB.green);
  expect(linesWith(show, /common/)).toEqual([]);
});
