import { expect, test } from 'vitest';
import { fill, startShow } from '../support/index.ts';
import { INPUTS } from './support/shaders.ts';

/** Plays two layers, and returns the picture once the second one has marked it in blue. */
async function picture(flags, first, redAndGreen) {
  const show = await startShow({
    files: { 'a.glsl': fill(first, INPUTS), 'b.glsl': fill(`vec3(${redAndGreen}, 0.2)`, INPUTS) },
    args: [...flags, 'a.glsl', 'b.glsl'],
    size: { width: 256, height: 16 },
  });
  await show.until(() => show.screen.pixel(255, 15)[2] === 51 && show.screen.pixel(0, 0)[2] === 51);
  return show.screen.capture();
}

const RAMP = 'vec3(floor(gl_FragCoord.x) / 255.0)';

test.each([
  [[], 256, 256],
  [['--RGBA8888'], 256, 256],
  [['--RGB888'], 256, 256],
  [['--RGB565'], 32, 64],
  [['--RGBA4444'], 16, 16],
])('with %j a ramp comes through prev_layer in %i reds and %i greens', async (flags, reds, greens) => {
  const colours = (await picture(flags, RAMP, 'texture(prev_layer, uv).rg')).colours();
  const levels = (channel) => new Set(colours.map((colour) => colour[channel])).size;
  expect([levels(0), levels(1)]).toEqual([reds, greens]);
});

test.each([
  ['--RGBA8888', 102],
  ['--RGB888', 255],
  ['--RGB565', 255],
])('with %s an alpha of 0.4 is read back as %i', async (flag, alpha) => {
  const show = await startShow({
    files: {
      'a.glsl': 'void main() { gl_FragColor = vec4(0.4); }',
      'b.glsl': fill('vec3(texture(prev_layer, uv).a, 0.0, 0.0)', INPUTS),
    },
    args: [flag, 'a.glsl', 'b.glsl'],
  });
  await show.waitForColour([alpha, 0, 0]);
});

test.each([
  ['--RGBA8888', [64, 0, 51]],
  ['--RGBA16F', [255, 0, 51]],
  ['--RGBA32F', [255, 255, 51]],
])('%s keeps its range and its precision', async (flag, expected) => {
  // Red shows that 4.0 was not clamped, and green that one part in a hundred thousand was kept.
  const read = 'texture(prev_layer, uv).r / 4.0, texture(prev_layer, uv).g > 1.0';
  expect((await picture([flag], 'vec3(4.0, 1.00001, 0.0)', read)).centre).toEqual(expected);
});

test.each([
  [[], 0],
  [['--nearestneighbor'], 0],
  [['--bilinear'], 64],
])('with %j a quarter of the way from black to white reads %i', async (flags, red) => {
  const read = 'texture(prev_layer, vec2(0.75 / resolution.x, 0.5)).rg';
  const { centre } = await picture(flags, 'vec3(gl_FragCoord.x > 1.0)', read);
  expect(Math.abs(centre[0] - red)).toBeLessThanOrEqual(1);
});

test.each([
  [[], 64],
  [['--wrap-repeat'], 64],
  [['--wrap-clamp_to_edge'], 255],
  [['--wrap-mirror_repeat'], 191],
])('with %j a ramp reads %i a quarter past its edge', async (flags, red) => {
  expect((await picture(flags, RAMP, 'texture(prev_layer, vec2(1.251, 0.5)).rg')).centre[0]).toBe(red);
});

test('the backbuffer is linear and clamped whatever the flags', async () => {
  // Red is a ramp. Green reads it past its edge, and blue between the texels of a step kept in alpha.
  const show = await startShow({
    files: {
      'a.glsl': `${INPUTS}
        void main() {
          float past = texture2D(backbuffer, vec2(1.25, 0.5)).r;
          float between = texture2D(backbuffer, vec2(0.75 / resolution.x, 0.5)).a;
          gl_FragColor = vec4(floor(uv.x * 2.0), past, between, gl_FragCoord.x > 1.0);
        }`,
    },
    args: ['--backbuffer', '--nearestneighbor', '--wrap-repeat', 'a.glsl'],
  });
  await show.waitForColour([0, 255, 64], { x: 10 });
});
