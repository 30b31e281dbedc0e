import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { BLUE, fill, RED, RGB, render, startShow } from '../support/index.ts';

const wipe = (colour) => `vec4 transition(vec2 uv) {
  return uv.x < 0.3 ? getFromColor(uv) : uv.x > 0.7 ? getToColor(uv) : vec4(${colour}, 1.0);
}`;

test('freeze holds the picture while the show runs on, under the master', async () => {
  const files = { 'a.glsl': fill('vec3(1.0 - m0, m0, 0.0)', 'uniform float m0;') };
  const show = await startShow({ files, args: ['a.glsl'] });
  await show.waitForColour(RGB.red);
  show.send('glisten freeze 1; glisten master 0.8;');
  await show.waitForColour([204, 0, 0]);
  show.send('1; glisten master 0.4;');
  await show.waitForColour([102, 0, 0]);
  show.send('glisten freeze 0;');
  await show.waitForColour([0, 102, 0]);
});

test('a transition is watched and auditioned like any shader, and one that is broken is a crossfade', async () => {
  const files = {
    'red.glsl': RED,
    'blue.glsl': BLUE,
    'wipe.glsl': wipe('0.0, 1.0, 0.0'),
    'bad.glsl': wipe('+*'),
    'show.yaml': `version: 1
scenes: [{ name: red, layers: [red.glsl] }, { name: blue, layers: [blue.glsl] }]
transitions: { wipe: wipe.glsl, bad: bad.glsl }
values: { transition: wipe, fade: 3000 }`,
  };
  const show = await startShow({ files, args: ['show.yaml'] });
  await show.waitForColour(RGB.red);
  await show.waitForLine('bad.glsl:2');
  show.send('glisten next;');
  await show.waitForColour(RGB.green);
  expect([show.screen.pixel(5, 60), show.screen.pixel(155, 60)]).toEqual([RGB.red, RGB.blue]);
  show.save('wipe.glsl', wipe('1.0, 1.0'));
  await show.waitForLine('wipe.glsl:2');
  expect(show.screen.pixel()).toEqual(RGB.green);
  show.save('wipe.glsl', wipe('1.0, 1.0, 0.0'));
  await show.waitForColour(RGB.yellow);
  show.send('glisten fade 0; glisten scene red;');
  await show.waitForColour(RGB.red);
  show.send('glisten transition bad; glisten fade 8; glisten scene blue;');
  await show.waitForColour([128, 0, 128], { tolerance: 90 });
});

test.each(readdirSync(bundled('shaders', 'transitions')))(
  'the bundled %s begins on one picture, ends on the other, and shows both on the way',
  async (name) => {
    const ends = `#define getFromColor(uv) vec4(1.0, 0.0, 0.0, 1.0)
      #define getToColor(uv) vec4(0.0, 0.0, 1.0, 1.0)
      uniform float time;
      uniform vec2 resolution;
      #define progress (time / 2.0)
      #define ratio (resolution.x / resolution.y)
      ${readFileSync(bundled('shaders', 'transitions', name), 'utf8').replace(/; \/\/ (=.*)/g, ' $1;')}
      void main() { gl_FragColor = transition(gl_FragCoord.xy / resolution); }`;
    const { frames } = await render({
      files: { 'ends.glsl': ends },
      args: ['ends.glsl', ...'--size 96x54 --fps 1 --frames 3'.split(' ')],
    });
    expect([frames[0].colours(), frames[2].colours()]).toEqual([[RGB.red], [RGB.blue]]);
    const midway = frames[1].colours();
    expect([0, 2].map((channel) => midway.some((colour) => colour[channel] > 100))).toEqual([true, true]);
  },
);
