import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { fill, Image, isNear, RGB, signal, startShow, until } from '../support/index.ts';

const DECLARATIONS = 'uniform vec2 resolution; uniform float time;';
/** Red grows to the right and green downwards, so a pixel says where in the picture it is from. */
const PLACES = fill(
  'gl_FragCoord.x / resolution.x, 1.0 - gl_FragCoord.y / resolution.y, min(time, 0.0)',
  DECLARATIONS,
);
const showFile = (outputs: string, options = '') =>
  `version: 1\noptions: {${options}}\nlayers: [a.glsl]\noutputs:\n${outputs}`;

function play(shader: string, outputs: string, { options = '', args = [], files = {} } = {}) {
  return startShow({
    files: { 'a.glsl': shader, 'show.yaml': showFile(outputs, options), ...files },
    args: ['--fps', '10', 'show.yaml', ...args],
    size: { width: 200, height: 100 },
  });
}

test('corners are in true perspective, and saved frames hold the picture before it', async () => {
  const slice = '- slices: [{ crop: [0.2, 0, 0.8, 1], corners: [[0.4, 0], [0.6, 0], [1, 1], [0, 1]] }]';
  const show = await play(PLACES, slice, { options: 'size: 320x240' });
  // The diagonals of that trapezium cross a sixth of the way down, and there lies the middle of the crop.
  await show.waitForColour([153, 127, 0], { x: 100, y: 16, tolerance: 4 });
  // A line down the middle of the picture's left half stays straight, where two triangles would bend it.
  for (const y of [20, 50, 80])
    expect(Math.abs(show.screen.pixel(89.5 - 0.4 * y + 0.3, y)[0] - 102)).toBeLessThan(4);
  expect([show.screen.pixel(10, 10), show.screen.pixel(190, 50)]).toEqual([RGB.black, RGB.black]);

  show.send('glisten test-pattern 1;');
  await show.waitForColour([255, 210, 60], { x: 10, y: 96 });
  show.send('glisten save 1;');
  await show.waitForLine(/Saving frames/);
  const name = await until(() => readdirSync(join(show.dir, 'frames')).find((file) => !file.startsWith('.')));
  const saved = await Image.read(join(show.dir, 'frames', name));
  expect([saved.width, saved.height]).toEqual([320, 240]);
  expect(isNear(saved.pixel(32, 216), [26, 230, 0], 5)).toBe(true);
  show.send('glisten blackout 1;');
  await show.waitForColour(RGB.black, { x: 10, y: 96 });
});

const TWO_PROJECTORS = `
- window: [0, 0, 200, 50]
  slices: [{ crop: [0, 0, 0.625, 1], feather: { right: 0.4 } }]
- window: [0, 50, 200, 50]
  slices: [{ crop: [0.375, 0, 0.625, 1], feather: { left: 0.4 }, gamma: 1.8 }]`;

test('two windows add up to even light where they overlap, also after a crash, and follow the file', async () => {
  const show = await play(fill('vec3(0.8, m0, 0)', 'uniform float m0;'), TWO_PROJECTORS, {
    options: 'size: 320x90',
  });
  const bothShow = async (colour) => {
    await show.waitForColour(colour, { x: 119, y: 25 });
    await show.waitForColour(colour, { x: 80, y: 75 });
  };
  await bothShow([204, 0, 0]);
  const light = (x, y, gamma) => (show.screen.pixel(x, y)[0] / 204) ** gamma;
  for (let x = 0; x < 80; x++) expect(light(120 + x, 25, 2.2) + light(x, 75, 1.8)).toBeCloseTo(1, 1.5);
  expect(light(160, 25, 2.2)).toBeCloseTo(0.5, 1);

  const stage = await show.pidOf('stage');
  signal(stage, 'SIGKILL');
  await show.pidOf('stage', stage);
  show.send('m0 1;');
  await bothShow([204, 255, 0]);

  // The bare screen is white.
  show.save('show.yaml', showFile('- window: [100, 0, 100, 50]', 'size: 320x90'));
  await show.waitForColour(RGB.white, { x: 80, y: 75 });
  await show.waitForColour(RGB.white, { x: 50, y: 25 });
  await show.waitForColour([204, 255, 0], { x: 199, y: 25 });
  show.save('show.yaml', showFile('', 'size: 320x90'));
  // Back in the window of the flags, the picture keeps its shape.
  await show.waitForColour([204, 255, 0], { x: 2, y: 74 });
  await show.waitForColour(RGB.black, { x: 100, y: 90 });
});

test('a mask hides a slice where it is black, shows what lies below, and follows its file', async () => {
  const png = (...pixels: number[]) =>
    sharp(Buffer.from(pixels), { raw: { width: 1, height: 4, channels: 1 } })
      .png()
      .toBuffer();
  const slices = `- slices:
  - { crop: [0, 0, 0.01, 0.01] }
  - { crop: [0.99, 0.99, 0.01, 0.01], corners: [[0, 0], [0.5, 0], [0.5, 1], [0, 1]], mask: wände/a mask.png }
  - { crop: [0.99, 0, 0.01, 0.01], corners: [[0.8, 0], [1, 0], [1, 1], [0.8, 1]], mask: none.png }`;
  const files = { 'wände/a mask.png': await png(255, 255, 0, 0) };
  const show = await play(PLACES, slices, { files });
  await show.waitForColour(RGB.yellow, { x: 50, y: 20, tolerance: 3 });
  expect(isNear(show.screen.pixel(50, 80), RGB.black, 3)).toBe(true);
  show.save('wände/a mask.png', await png(0, 0, 255, 255));
  await show.waitForColour(RGB.yellow, { x: 50, y: 80, tolerance: 3 });
  await show.waitForLine(/none\.png: there is no such file/);
  await show.waitForColour(RGB.red, { x: 180, y: 50, tolerance: 3 });
});
