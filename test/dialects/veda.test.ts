import { describe, expect, test } from 'vitest';
import { refused, useRenderer } from '../shader/support.ts';
import { freePort, RGB, render, runOk, startShow } from '../support/index.ts';
import { redOverBlue, SINE_ARGS, sine, topAndBottom } from './support.ts';

const { draw, colour } = useRenderer();

describe('GLSL Sandbox', () => {
  test('surfacePosition is centred, and as wide as surfaceSize', async () => {
    const source = `varying vec2 surfacePosition; uniform vec2 surfaceSize;
void main() { gl_FragColor = vec4(surfacePosition * 40.0 + 100.0, surfaceSize.x, 255.0) / 255.0; }`;
    const { image } = await draw(source);
    expect([image.pixel(0, 19), image.pixel(39, 0)]).toEqual([
      [61, 81, 2],
      [139, 119, 2],
    ]);
  });

  test('the backbuffer needs no flag', async () => {
    const source = `#ifdef GL_ES\nprecision mediump float;\n#endif\nuniform sampler2D backbuffer;
void main() { gl_FragColor = texture2D(backbuffer, vec2(0.5)) + 10.0 / 255.0; }`;
    const { frames } = await render({ files: { 'a.glsl': source }, args: ['a.glsl', '--frames', '3'] });
    expect(frames.map((frame) => frame.centre[0])).toEqual([10, 20, 30]);
  });
});

describe('VEDA', () => {
  test('passes draw into float targets, which last', async () => {
    const files = {
      'a.frag': `/*{ PASSES: [{ TARGET: 'one', fs: './one.frag', WIDTH: 'Math.floor($WIDTH / 8)' }, { TARGET: 'sum', FLOAT: true }, {}], }*/
uniform sampler2D one, sum; uniform int PASSINDEX, FRAMEINDEX;
void main() {
  float total = texture2D(sum, vec2(0.5)).r;
  if (PASSINDEX == 1) gl_FragColor = total + texture2D(one, vec2(0.5)) * 10.0;
  else gl_FragColor = vec4(total, FRAMEINDEX, textureSize(one, 0).x, 255.0) / 255.0;
}`,
      'one.frag': 'void main() { gl_FragColor = vec4(1.0); }',
    };
    expect(await colour(files, { frames: 3 })).toEqual([30, 2, 5]);
  });

  test('pictures are imported by the header or by .vedarc', async () => {
    const body = `precision mediump float; uniform sampler2D wall; uniform vec2 resolution;
void main() { gl_FragColor = texture2D(wall, gl_FragCoord.xy / resolution); }`;
    const settings = '{ IMPORTED: { wall: { PATH: "./images/b.png" } } }';
    const picture = { 'images/b.png': await redOverBlue() };
    for (const files of [{ 'a.frag': `/*${settings}*/${body}` }, { 'a.frag': body, '.vedarc': settings }]) {
      expect(topAndBottom((await draw({ ...files, ...picture })).image)).toEqual([RGB.red, RGB.blue]);
    }
  });

  test('a vertex shader draws its points, blended by their alpha', async () => {
    const source = `/*{ vertexCount: 2, vertexMode: "POINTS" }*/
attribute float vertexId; uniform float vertexCount; varying vec4 v_color;
void main() {
  gl_Position = vec4(vertexId - 1.0 / vertexCount, 0.0, 0.0, 1.0);
  gl_PointSize = 4.0;
  v_color = vec4(1.0 - vertexId, vertexId, 0.0, 1.0 - 0.8 * vertexId);
}`;
    const { image } = await draw({ 'a.vert': source });
    expect([image.pixel(11, 10), image.centre, image.pixel(31, 10)]).toEqual([
      RGB.red,
      RGB.black,
      [0, 51, 0],
    ]);
  });

  test('glslify modules keep their helpers to themselves', async () => {
    const module = (value: string) =>
      `float helper() { return ${value}; }\nfloat get() { return helper(); }\n#pragma glslify: export(get)`;
    const files = {
      'a.frag': `#pragma glslify: import('./shared.glsl')
#pragma glslify: red = require(./red, amount = FIFTH)
#pragma glslify: green = require('colours/green')
void main() { gl_FragColor = vec4(red(), green(), 0.0, 1.0); }`,
      'shared.glsl': 'const float FIFTH = 0.2;',
      'red.glsl': module('amount'),
      'node_modules/colours/green/index.glsl': module('1.0'),
    };
    expect(await colour(files)).toEqual([51, 255, 0]);
  });

  test('the spectrum and the volume follow the sound', async () => {
    const source = `/*{ audio: true }*/ uniform sampler2D spectrum; uniform float volume;
float bin(float n) { return step(0.5, texture2D(spectrum, vec2((n + 0.5) / 1024.0, 0.5)).r); }
void main() { gl_FragColor = vec4(bin(500.0), bin(48.0), step(0.3, volume), 1.0); }`;
    const files = { 'a.frag': source, 'sine.raw': sine((48 * 44100) / 2048, 0.5) };
    const { frames } = await render({
      files,
      args: ['a.frag', ...SINE_ARGS, '--frames', '30', '--size', '4x4'],
    });
    expect(frames.at(-1).centre).toEqual([0, 255, 255]);
  });

  test('an OSC address is a texture with a texel for each argument', async () => {
    const source = `uniform sampler2D osc_a_b;
void main() { gl_FragColor = vec4(texture2D(osc_a_b, vec2(0.25)).r, texture2D(osc_a_b, vec2(0.75)).r, 1.0, 1.0); }`;
    const port = String(await freePort());
    const show = await startShow({ files: { 'a.frag': source }, args: ['a.frag', '--osc', port] });
    await show.waitForColour(RGB.blue);
    await runOk('oscsend', ['127.0.0.1', port, '/a/b', 'ff', '0.2', '1']);
    await show.waitForColour([51, 255, 255]);
  });

  test.each([
    ['/*{\n  audio: true,\n  midi true\n}*/', 3, 'not valid JSON'],
    ['/*{ IMPORTED: { a: { PATH: "a.mp4",\nSPEED: "fast" } } }*/', 2, 'SPEED must be a number'],
    ['/*{ PASSES: [\n{ TARGET: "a", WIDTH: "process.exit()" }] }*/', 2, 'cannot work out the size'],
    ['/*{ PASSES: [\n{ vs: "gone.vert" }] }*/', 2, 'cannot find gone.vert'],
    ['/*{ vertexCount: 1e12 }*/', 1, 'vertexCount must be'],
  ])('%j is refused at its line', (header, line, words) => {
    expect(refused(`${header}\nvoid main() {}`)).toMatchObject({
      line,
      message: expect.stringContaining(words),
    });
  });
});

test.each([String.raw`".\node_modules\leaf\src\green.glsl"`, 'leaf'])('glslify finds %s', async (path) => {
  const files = {
    'a.frag': `#pragma glslify: leaf = require(${path})\nvoid main() { gl_FragColor = leaf(); }`,
    'node_modules/leaf/package.json': '{ "main": "./src/green.glsl" }',
    'node_modules/leaf/src/green.glsl':
      'vec4 green() { return vec4(0, 1, 0, 1); }\n#pragma glslify: export(green)',
  };
  expect(await colour(files)).toEqual(RGB.green);
});
