import { expect, test } from 'vitest';
import { stockTexture } from '../../src/renderer/stock/index.ts';
import { useRenderer } from '../shader/support.ts';
import { RGB, startShow } from '../support/index.ts';
import { exported, onSite, png, toy } from './support.ts';

const { draw, colour } = useRenderer();

const reading = (start: string, value: string, vflip = true) => ({
  'toy.json': exported({
    code: toy(value),
    inputs: [
      {
        channel: 0,
        type: 'texture',
        filepath: onSite(start),
        sampler: { filter: 'mipmap', wrap: 'repeat', vflip },
      },
    ],
  }),
});

function texels(name: string) {
  const { width, data } = stockTexture(name);
  return (x: number, y: number, channel = 0) => data[((y % width) * width + (x % width)) * 4 + channel];
}

test.each([
  ['0a4056', 64, [128, 0, 0]],
  ['f735be', 256, [128, 128, 128]],
  ['85a6d6', 8, [128, 0, 0]],
  ['ad56fb', 512, [94, 0, 0]],
  ['95b900', 512, [121, 118, 123]],
  ['1f7dca', 1024, [147, 80, 41]],
])("the one for %s has the size, the channels and the mean of the site's", async (start, side, mean) => {
  const value = `textureLod(iChannel0, vec2(0.5), 20.0) * float(iChannelResolution[0].xy == vec2(${side}))`;
  const { image, notes } = await draw(reading(start, value));
  expect(image.centre).toEqual(mean.map((level) => expect.closeTo(level, -1.1)));
  expect(notes).toEqual([expect.stringContaining('is not here')]);
});

test('the real file wins, and a grey one is red', async () => {
  const files = {
    ...reading('0a4056', 'texture(iChannel0, p)'),
    [onSite('0a4056').slice(9)]: await png([[[92, 92, 92]]]),
  };
  expect(await colour(files)).toEqual([92, 0, 0]);
});

test.each([
  [false, 17],
  [true, 239],
])('with VFlip %s, green and alpha repeat red and blue at (37, %d)', async (vflip, up) => {
  const value = `vec4(texelFetch(iChannel0, ivec2(p), 0).rb == texelFetch(iChannel0, (ivec2(p) + ivec2(37, ${up})) & 255, 0).ga)`;
  const { image } = await draw(reading('f735be', value, vflip));
  expect([image.centre, image.pixel(0, 0), image.pixel(39, 19)]).toEqual(Array(3).fill(RGB.white));
});

test("the stock noise repeats red in green at the offset that Shadertoy's 3D noise counts on", () => {
  const at = texels('noise');
  const row = Array.from({ length: 256 }, (_, x) => x);
  expect(row.map((x) => at(x + 37, 250 + 17, 1))).toEqual(row.map((x) => at(x, 250, 0)));
  expect(new Set(row.map((x) => at(x, 250, 0))).size).toBeGreaterThan(100);
});

test('the Bayer matrix is the usual one', () => {
  const at = texels('bayer');
  expect([0, 1, 2, 3, 4, 5, 6, 7].map((x) => Math.round((at(x, 7) * 63) / 255))).toEqual([
    0, 32, 8, 40, 2, 34, 10, 42,
  ]);
});

test('blue noise has every level, and far less than white noise at low frequencies', () => {
  const cells = Array.from({ length: 1024 }, (_, at) => [at % 32, at >> 5]);
  const blockSpread = (at) => {
    const means = cells.map(
      ([x, y]) =>
        cells.slice(0, 64).reduce((sum, _, n) => sum + at(x * 8 + (n % 8), y * 8 + (n >> 3)), 0) / 64,
    );
    return Math.hypot(...means.map((mean) => mean - 127.5));
  };
  const blue = texels('blue noise');
  expect(blockSpread(blue)).toBeLessThan(blockSpread(texels('noise')) / 2.5);
  expect(new Set(cells.map(([x, y]) => blue(x, y, 3))).size).toBeGreaterThan(240);
});

test('the font has each character in its cell, with its distance and the slope of that', () => {
  const font = texels('font');
  const cell = (code: number, x: number, y: number) =>
    [0, 1, 2, 3].map((channel) => font((code % 16) * 64 + x, 1023 - (code >> 4) * 64 - y, channel));
  // The stem of an H, and a pixel 10 to the left of it.
  expect(cell(72, 22, 24)[0]).toBe(255);
  expect(cell(72, 22, 24)[3]).toBeLessThan(122);
  expect(cell(72, 10, 24)).toEqual([0, 0, 127, expect.closeTo(165, -1)]);
  const ink = (code: number) =>
    Array.from({ length: 1024 }, (_, at) => cell(code, (at % 32) * 2, (at >> 5) * 2)[0]).some(Boolean);
  expect(Array.from({ length: 256 }, (_, code) => code).filter((code) => !ink(code))).toEqual([
    32, 127, 160, 173,
  ]);
});

test('a live show gets a large one from its thread', async () => {
  const files = reading(
    '08b42b',
    'vec4(0, texelFetch(iChannel0, ivec2(8 * 64 + 22, 11 * 64 + 40), 0).r, 0, 1)',
  );
  await (await startShow({ files, args: ['toy.json'] })).waitForColour(RGB.green);
});
