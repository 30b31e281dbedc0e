import sharp from 'sharp';
import { expect, test } from 'vitest';
import { refused, useRenderer } from '../shader/support.ts';
import { RGB, render } from '../support/index.ts';
import { SINE_ARGS, sine } from './support.ts';

const { draw, colour } = useRenderer();

const shader = (declarations: string, body: string) => `#version 420 core
uniform float fGlobalTime, fFrameTime;
${declarations}
in vec2 out_texcoord;
layout(location = 0) out vec4 out_color;
void main(void) { ${body} }`;

test('the clock, and the last frame, with its alpha, which the picture does not show', async () => {
  const body =
    'vec4 last = texture(texPreviousFrame, out_texcoord); out_color = vec4(fGlobalTime + fFrameTime, last.g + 0.2, last.a, 0.4);';
  const { image, alpha } = await draw(shader('uniform sampler2D texPreviousFrame;', body), { frames: 4 });
  expect([image.centre, alpha]).toEqual([[102, 204, 102], 255]);
});

test('the three spectra', async () => {
  const body = `out_color = vec4(texelFetch(texFFT, 100, 0).r, texelFetch(texFFTSmoothed, 100, 0).r, texelFetch(texFFTIntegrated, 100, 0).r / 50.0, 1.0);`;
  const files = {
    'a.glsl': shader('uniform sampler1D texFFT, texFFTSmoothed, texFFTIntegrated;', body),
    'sine.raw': sine((100 * 44100) / 2048, 0.25),
  };
  const { frames } = await render({
    files,
    args: ['a.glsl', ...SINE_ARGS, '--frames', '50', '--size', '4x4'],
  });
  const [early, late] = [frames[8].centre, frames[49].centre];
  expect(late[0]).toBeCloseTo(128, -1.4);
  expect(early[1]).toBeLessThan(early[0] * 0.8);
  expect(late[1]).toBeCloseTo(late[0], -1);
  expect(late[2]).toBeGreaterThan(early[2] * 4);
});

test("a picture of the user's is sRGB, tiled, and has its top row first", async () => {
  const rows = Buffer.from([128, 128, 128, 128, 255, 255, 255, 255]);
  const files = {
    'a.glsl': shader('uniform sampler2D texLogo;', 'out_color = texture(texLogo, out_texcoord + 2.0);'),
    'logo.png': await sharp(rows, { raw: { width: 1, height: 8, channels: 1 } })
      .png()
      .toBuffer(),
  };
  const { image } = await render({ files, args: ['a.glsl', '--texture', 'texLogo=logo.png'] });
  expect([image.pixel(5, 8), image.pixel(5, 24)]).toEqual([RGB.white, [55, 55, 55]]);
});

test('stock textures have stand-ins, and a line names those in use', async () => {
  const { image, notes } = await draw(
    shader('uniform sampler2D texChecker, texTex1;', 'out_color = texture(texChecker, out_texcoord + 3.0);'),
  );
  expect([image.pixel(2, 18), image.pixel(7, 18)]).toEqual([
    [0, 0, 0],
    [255, 255, 255],
  ]);
  expect(notes).toEqual([expect.stringMatching(/fill texChecker\./)]);
});

const IMAGES = shader(
  'layout(r32ui) uniform coherent uimage2D[3] computeTex;\nlayout(r32ui) uniform coherent uimage2D[3] computeTexBack;',
  `if (gl_FragCoord.y < 1.0) imageAtomicAdd(computeTex[2], ivec2(0), 1u);
  out_color = vec4(imageLoad(computeTexBack[2], ivec2(0)).x, imageLoad(computeTexBack[0], ivec2(0)).x, 0, 255) / 255.0;`,
);

test("compute images start each frame empty, and last frame's can be read", async () => {
  expect(await colour(IMAGES, { frames: 4 })).toEqual([40, 0, 0]);
});

test('a driver without them is named as the cause', () => {
  expect(refused(IMAGES, { glslVersion: 410 })).toMatchObject({
    line: 3,
    message: expect.stringContaining('compute images need'),
  });
});
