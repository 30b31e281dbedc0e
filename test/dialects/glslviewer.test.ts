import { expect, test } from 'vitest';
import { useRenderer } from '../shader/support.ts';
import { RGB, render } from '../support/index.ts';
import { redOverBlue, topAndBottom } from './support.ts';

const { draw, colour } = useRenderer();

test('the clock and v_texcoord', async () => {
  const source = `uniform float u_time, u_delta; uniform int u_frame; varying vec2 v_texcoord;
void main() { gl_FragColor = vec4(u_time + u_delta, float(u_frame) / 255.0, step(0.5, v_texcoord.y), 1.0); }`;
  expect(topAndBottom((await draw(source, { frames: 4 })).image)).toEqual([
    [102, 3, 255],
    [102, 3, 0],
  ]);
});

test('buffers come first, at their own size, then double buffers, which feed back', async () => {
  const source = `uniform vec2 u_resolution;
uniform sampler2D u_buffer0; // 7x3
uniform sampler2D u_buffer1; // 0.5
uniform sampler2D u_doubleBuffer0;
#define AT(image) texture2D(image, vec2(0.5))
void main() {
#if defined(DOUBLE_BUFFER_0)
  gl_FragColor = AT(u_doubleBuffer0) + AT(u_buffer0);
#elif defined( BUFFER_0 )
  gl_FragColor = vec4(u_resolution, 0.0, 0.0) + AT(u_buffer0).r;
#else
#ifdef BUFFER_1
  gl_FragColor = vec4(u_resolution.x);
#else
  gl_FragColor = vec4(AT(u_doubleBuffer0).rg, AT(u_buffer1).r, 255.0) / 255.0;
#endif
#endif
}`;
  expect(await colour(source, { frames: 3 })).toEqual([21, 9, 20]);
});

test('each pass takes the includes of its own branch', async () => {
  const files = {
    'a.frag': `uniform sampler2D u_scene;
#ifdef POSTPROCESSING
#include "swap.glsl"
#else
#include "red.glsl"
#endif
void main() { gl_FragColor = paint(); }`,
    'red.glsl': 'vec4 paint() { return vec4(1, 0, 0, 1); }',
    'swap.glsl': 'vec4 paint() { return texture2D(u_scene, vec2(0.5)).grba; }',
  };
  expect(await colour(files)).toEqual(RGB.green);
});

test('a pyramid fills what is transparent from what is not', async () => {
  const source = `uniform sampler2D u_pyramid0; varying vec2 v_texcoord;
void main() {
#ifdef PYRAMID_0
  gl_FragColor = v_texcoord.x < 0.1 ? vec4(1, 0, 0, 1) : v_texcoord.x > 0.9 ? vec4(0, 0, 1, 1) : vec4(0);
#else
  gl_FragColor = texture2D(u_pyramid0, v_texcoord);
#endif
}`;
  const { image } = await draw(source);
  const [left, right] = [image.pixel(8, 10), image.pixel(31, 10)];
  expect([image.pixel(0, 10), image.pixel(39, 10)]).toEqual([RGB.red, RGB.blue]);
  expect(left[0]).toBeGreaterThan(left[2]);
  expect(right[2]).toBeGreaterThan(right[0]);
  expect(left[0] + left[2]).toBeCloseTo(255, -1);
});

test('a picture comes from --texture or from a comment, with its size', async () => {
  const sourceWith = (comment: string) => `uniform sampler2D u_tex0; ${comment}
uniform vec2 u_tex0Resolution; varying vec2 v_texcoord;
void main() { gl_FragColor = texture2D(u_tex0, v_texcoord) + vec4(0.0, u_tex0Resolution.x / 255.0, 0.0, 0.0); }`;
  const expected = [
    [255, 6, 0],
    [0, 6, 255],
  ];
  const picture = { 'b.png': await redOverBlue() };
  const given = await render({
    files: { 'a.frag': sourceWith(''), ...picture },
    args: ['a.frag', '--texture', 'u_tex0=b.png'],
  });
  expect(topAndBottom(given.image)).toEqual(expected);
  expect(topAndBottom((await draw({ 'a.frag': sourceWith('// b.png'), ...picture })).image)).toEqual(
    expected,
  );
});

test('the camera, the light and the matrices start at values that show something, and can be set', async () => {
  const source = `uniform vec2 u_resolution; uniform vec3 u_camera, u_light = vec3(0.2); uniform mat4 u_viewMatrix;
void main() { gl_FragColor = u_viewMatrix * vec4(u_camera.xz / 255.0, u_light.y, 1.0); }`;
  expect(await colour(source)).toEqual([20, 40, 51]);
  const { image } = await render({
    files: { 'a.frag': source },
    args: ['a.frag', '--set', 'u_camera=1,2,3'],
  });
  expect(image.centre).toEqual([1, 3, 51]);
});

test.each([
  [
    'its own',
    '',
    [
      [5, 10, 0],
      [30, 2, 0],
    ],
  ],
  [
    "the shader's",
    '#elif defined(FLOOD_ALGORITHM)\ngl_FragColor = vec4(u_floodTotal - u_floodIndex + 0.5) / u_resolution.xyxy;',
    [
      [1, 1, 0],
      [1, 1, 0],
    ],
  ],
])('a flood finds the nearest seed, with %s step', async (_name, step, expected) => {
  const source = `uniform sampler2D u_flood0; uniform vec2 u_resolution; uniform int u_floodIndex, u_floodTotal;
void main() {
  ivec2 at = ivec2(gl_FragCoord);
#if defined(FLOOD_0)
  if (at == ivec2(5, 10) || at == ivec2(30, 2)) gl_FragColor.xy = gl_FragCoord.xy / u_resolution;
${step}
#else
  gl_FragColor.xy = floor(texelFetch(u_flood0, at, 0).xy * u_resolution) / 255.0;
#endif
}`;
  const { image } = await draw(source);
  expect([image.pixel(15, 3), image.pixel(39, 0)]).toEqual(expected);
});
