import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fill, Image, RED, RGB, startShow } from '../support/index.ts';
import { COPY, INPUTS, MOVING } from './support/shaders.ts';
import { linesWith, waitForChanges, waitForPicture } from './support/watching.ts';

const RED_ABOVE_BLUE = fill('uv.y > 0.5 ? vec3(1, 0, 0) : vec3(0, 0, 1)', INPUTS);

test('a copy of prev_layer is the same picture, the same way up, from the first frame', async () => {
  const show = await startShow({
    files: { 'a.glsl': RED_ABOVE_BLUE, 'b.glsl': COPY },
    args: ['--save', '--save-dir', 'out', '--save-file', 'f_%d', 'a.glsl', 'b.glsl'],
  });
  await show.waitForColour(RGB.red, { y: 10 });
  await show.waitForColour(RGB.blue, { y: 110 });
  await show.stop();
  expect(readdirSync(join(show.dir, 'out'))).toContain('f_1.jpg');
  const first = await Image.read(join(show.dir, 'out/f_1.jpg'));
  expect([first.pixel(80, 10), first.pixel(80, 110)].map((rgb) => rgb.map((v) => v > 127))).toEqual([
    [true, false, false],
    [false, false, true],
  ]);
});

test('twenty layers chain in the order given', async () => {
  const step = fill('texture(prev_layer, uv).rgb + vec3(0.0, 10.0 / 255.0, 0.0)', INPUTS);
  const swap = fill('texture(prev_layer, uv).gbr', INPUTS);
  const show = await startShow({
    files: { 'red.glsl': RED, 'step.glsl': step, 'swap.glsl': swap },
    args: ['red.glsl', ...Array(18).fill('step.glsl'), 'swap.glsl'],
  });
  await show.waitForColour([180, 0, 255]);
});

test("glslr's uniforms are all fed", async () => {
  const checks = 'resolution == vec2(160, 120) && prev_layer_resolution == resolution && time > 0.0';
  const declarations = 'uniform vec2 resolution, prev_layer_resolution, rand; uniform float time, m98;';
  const show = await startShow({
    files: { 'a.glsl': RED, 'b.glsl': fill(`vec3(${checks}, m98, rand.y)`, declarations) },
    args: ['a.glsl', 'b.glsl'],
  });
  await waitForChanges(show);
  show.send(`${'0 '.repeat(98)}0.4;`);
  await expect.poll(() => show.screen.pixel().slice(0, 2)).toEqual([255, 102]);
});

describe('feedback', () => {
  // Red builds up while m0 is on, and holds while it is off.
  const buildUp = (green) =>
    fill(`vec3(texture(backbuffer, uv).r + m0 * 0.1, ${green}, 0.0)`, `${INPUTS}\nuniform float m0;`);

  test('an edit keeps the build-up, and clear empties it', async () => {
    const show = await startShow({
      files: { 'a.glsl': buildUp('0.0') },
      args: ['--backbuffer', '--set', 'm0=1', 'a.glsl'],
    });
    await show.waitForColour(RGB.red);
    show.send('m0 0;');
    show.save('a.glsl', buildUp('1.0 - m0'));
    await show.waitForColour(RGB.yellow);
    show.send('glisten clear;');
    await show.waitForColour(RGB.green);
  });

  test('the backbuffer is off by default, with one hint, and a message turns it on', async () => {
    const show = await startShow({ files: { 'a.glsl': buildUp('0.0') }, args: ['--set', 'm0=1', 'a.glsl'] });
    await show.waitForLine('--backbuffer');
    await show.waitForColour([26, 0, 0]);
    show.save('a.glsl', buildUp('1.0'));
    await show.waitForColour([26, 255, 0]);
    expect(linesWith(show, /--backbuffer/)).toHaveLength(1);
    show.send('glisten backbuffer 1;');
    await show.waitForColour(RGB.yellow);
  });
});

describe('a layer whose inputs have not changed', () => {
  const STILL = fill('vec3(m1, 0.0, 1.0)', 'uniform float m1;');

  test('is not drawn again until one does', async () => {
    const show = await startShow({
      files: { 'a.glsl': STILL, 'b.glsl': COPY },
      args: ['--debug', 'a.glsl', 'b.glsl'],
    });
    await show.waitForColour(RGB.blue);
    await show.nextStats();
    const { draws } = await show.nextStats();
    expect((await show.nextStats()).draws).toBe(draws);
    show.send('m1 1;');
    await show.waitForColour([255, 0, 255]);
    await show.nextStats();
    expect((await show.nextStats()).draws).toBe(draws + 2);
  });

  test('is drawn again when the layer before it moves', async () => {
    const show = await startShow({ files: { 'a.glsl': MOVING, 'b.glsl': COPY }, args: ['a.glsl', 'b.glsl'] });
    await waitForPicture(show);
    await waitForChanges(show);
  });
});
