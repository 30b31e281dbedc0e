import { describe, expect, test } from 'vitest';
import { prepared, refused, useRenderer } from '../shader/support.ts';
import { RGB, render, startShow, xdotool } from '../support/index.ts';
import { exported, RED_OVER_BLUE, redOverBlue, SINE_ARGS, sine, topAndBottom, toy } from './support.ts';

const { check, draw, colour } = useRenderer();

const read = (channel: number) => `texture(iChannel${channel}, p / iResolution.xy)`;

describe('one file', () => {
  test('with only mainImage, which writes alpha 0, is opaque', async () => {
    const { image, alpha } = await draw(toy('vec4(0, 1, 0, 0)'));
    expect([image.centre, alpha]).toEqual([RGB.green, 255]);
  });

  test('gets the clock and the pixel', async () => {
    expect(
      await colour(toy('vec4(iTime, iTimeDelta * 2.0, float(iFrame) / 255.0, 1)'), { frames: 5 }),
    ).toEqual([102, 51, 4]);
    expect(
      await colour(toy('vec4(iGlobalTime, iChannelTime[3], iSampleRate == 44100.0, 1)'), { frames: 3 }),
    ).toEqual([51, 51, 255]);
    const { image } = await draw(toy('vec4(p * 2.0, iResolution.z, 1) / 255.0'));
    expect(image.pixel(0, 19)).toEqual([1, 1, 1]);
  });

  test.each([
    [
      'redeclares a uniform',
      toy('vec4(0, iTime + 1.0, 0, 1)', 'uniform float iTime; uniform vec2 iResolution;'),
    ],
    [
      'has a main of its own',
      `${toy('vec4(0, iResolution.z, 0, 1)')}\nvoid main() { mainImage(gl_FragColor, gl_FragCoord.xy); }`,
    ],
    [
      'adds to the colour, under short macros',
      '#define a 1.\n#define xy\nvoid mainImage(out vec4 o, vec2 p) { o.g += a; }',
    ],
    [
      "declares VS Code's sliders",
      toy(
        'vec4(tint * gain, 1)',
        '#iUniform color3 tint = color3(0, 0.5, 0)\n#iUniform float gain = 2.0 in { 0.0, 4.0 } step 0.1',
      ),
    ],
    ['starts with no colour, and no alpha', toy('vec4(o.a, 1, o.r, 1)')],
    [
      'renames gl_FragColor',
      '#define gl_FragColor o\nvoid mainImage(out vec4 o, vec2 p) { gl_FragColor.g = 1.0; }',
    ],
    [
      'wraps mainImage with a macro',
      toy(
        'vec4(1, 0, 0, 1)',
        '#define mainImage inner(out vec4, vec2); void mainImage(out vec4 o, vec2 p) { inner(o, p); o = o.grba; } void inner',
      ),
    ],
    [
      'wraps mainImage with a function before it',
      toy(
        'vec4(1, 0, 0, 1)',
        'void inner(out vec4, vec2);\nvoid mainImage(out vec4 o, vec2 p) { inner(o, p); o = o.grba; }\n#define mainImage inner',
      ),
    ],
    ['calls it main', '#define main() mainImage(out vec4 o, vec2 p)\nvoid main() { o.g = 1.0; }'],
    ['renames gl_FragCoord', toy('vec4(0, gl_FragCoord.x > 0.0, 0, 1)', '#define gl_FragCoord p')],
    [
      'asserts, and ends on a continued line',
      'void mainImage(out vec4 o, vec2 p) { st_assert(true); o.g++; }\\',
    ],
    ['defines mainImage as a macro', '#define mainImage(o, p) o.g = float(HW_PERFORMANCE)'],
  ])('that %s', async (_name, source) => {
    expect(await colour(source)).toEqual(RGB.green);
  });
});

describe('channels', () => {
  test.each([
    '// iChannel1: my wall.png',
    '/*\n * iChannel1 = my wall.png nearest\n */',
    '#iChannel1 "file://my wall.png"',
  ])('%j binds a picture, upright', async (line) => {
    const files = {
      'set/a.glsl': toy(`${read(1)} + vec4(0, iChannelResolution[1].y / 255.0, 0, 0)`, line),
      'set/my wall.png': await redOverBlue(),
    };
    const { image, notes } = await draw(files);
    expect([topAndBottom(image), notes]).toEqual([
      [
        [255, 8, 0],
        [0, 8, 255],
      ],
      [],
    ]);
  });

  test('--texture wins over a comment', async () => {
    const files = { 'a.glsl': toy(read(0), '// iChannel0: noise'), 'b.png': await redOverBlue() };
    const { image } = await render({
      files,
      args: ['a.glsl', '--texture', 'iChannel0=b.png', '--size', '6x8'],
    });
    expect(topAndBottom(image)).toEqual([RGB.red, RGB.blue]);
  });

  test('an unbound one reads the layer before, and a line says so', async () => {
    const { image, stderr } = await render({
      files: { 'a.glsl': RED_OVER_BLUE, 'b.glsl': toy(read(0)) },
      args: ['a.glsl', 'b.glsl'],
    });
    expect(topAndBottom(image)).toEqual([RGB.red, RGB.blue]);
    expect(stderr).toContain('iChannel0 is not bound, so it reads the layer before');
  });

  test.each([
    ['texture(iChannel0, vec2(p.x, 0.25))', 'the audio'],
    ['texelFetch(iChannel0, ivec2(KEY_UP, 0), 0)', 'the keyboard'],
    ['texture(iChannel0, (p + 0.5) / 256.0)', 'noise'],
    [read(0), 'picture'],
  ])('%s gets %s by default', (lookup, description) => {
    expect(prepared(toy(lookup)).notes).toEqual([expect.stringContaining(description)]);
  });

  test('the audio has the spectrum in its first row', async () => {
    const files = {
      'a.glsl': toy(
        'vec4(texelFetch(iChannel2, ivec2(48, 0), 0).x, iChannelResolution[2].xy / vec2(512, 255), 1)',
        '// iChannel2: audio',
      ),
      'sine.raw': sine((48 * 44100) / 2048, 0.01),
    };
    const { frames } = await render({
      files,
      args: ['a.glsl', ...SINE_ARGS, '--frames', '40', '--size', '4x4'],
    });
    expect(frames.at(-1).centre).toEqual([169, 255, 2]);
  });

  test('self feeds back', async () => {
    expect(await colour(toy(`${read(0)} + 1.0 / 255.0`, '// iChannel0: self'), { frames: 5 })).toEqual([
      5, 5, 5,
    ]);
  });

  test('one that is read by direction is a panorama, and a line names cube maps', async () => {
    const files = {
      'a.glsl': toy('texture(iChannel0, vec3(1, p.y - 10.0, 0))', '// iChannel0: sky.png clamp'),
      'sky.png': await redOverBlue(),
    };
    const { image, notes } = await draw(files);
    expect([topAndBottom(image), notes]).toEqual([
      [RGB.red, RGB.blue],
      [expect.stringContaining('cube maps')],
    ]);
  });

  test('the mouse and the keyboard follow the window', async () => {
    const value =
      'vec4(iMouse.z > 0.0, iMouse.y > iResolution.y / 2.0, texelFetch(iChannel0, ivec2(65, 2), 0).x, 1)';
    const show = await startShow({
      files: { 'a.glsl': toy(value, '// iChannel0: keyboard') },
      args: ['a.glsl'],
    });
    await show.waitForLine(/Playing at/);
    await xdotool(show.screen, 'mousemove', '80', '20', 'mousedown', '1');
    await show.waitForColour(RGB.yellow);
    await xdotool(show.screen, 'mouseup', '1', 'mousemove', '80', '100', 'key', 'a');
    await show.waitForColour([0, 255, 255]);
  });
});

describe('several passes', () => {
  // A counts frames, beyond what 8 bits hold, and keeps B's last frame in alpha. B copies A's count.
  const COMMON = '#define STEP 1000.0';
  const A = toy(`vec4(${read(0)}.r + STEP, 0, 0, ${read(1)}.r)`);
  const B = toy(read(0));
  const IMAGE = toy(`vec4(${read(0)}.ra, ${read(1)}.r, 0) / STEP / 255.0`);
  const FOLDER = {
    'toy/Image.glsl': IMAGE,
    'toy/Common.glsl': COMMON,
    'toy/Buffer A.glsl': A,
    'toy/Buffer B.glsl': B,
  };

  const input = (channel: number, id: string) => ({
    channel,
    id,
    ctype: 'buffer',
    sampler: { filter: 'nearest', wrap: 'clamp' },
  });
  const renderpass = [
    { type: 'image', code: IMAGE, inputs: [input(0, 'x'), input(1, 'y')] },
    { type: 'buffer', name: 'Buffer B', code: B, inputs: [input(0, 'x')], outputs: [{ id: 'y' }] },
    {
      type: 'buffer',
      name: 'Buffer A',
      code: A,
      inputs: [input(0, 'x'), input(1, 'y')],
      outputs: [{ id: 'x' }],
    },
    { type: 'common', code: COMMON },
  ];

  test.each(['toy', 'toy/Image.glsl', 'toy/Common.glsl'])('%s plays the folder', async (layer) => {
    expect(await colour(FOLDER, { layer, frames: 4 })).toEqual([4, 3, 4]);
  });

  test.each([[{ Shader: { renderpass } }], [[{ renderpass }]], [{ shaders: [{ renderpass }] }]])(
    'an export plays, however it is wrapped',
    async (json) => {
      expect(await colour({ 'toy.json': JSON.stringify(json) }, { frames: 4 })).toEqual([4, 3, 4]);
    },
  );

  test("a backup's README binds the channels", async () => {
    const files = {
      'toy/Image.glsl': toy(read(3)),
      'toy/Buffer A.glsl': toy('vec4(0, 1, 0, 1)'),
      'toy/README.md': '### Image\r\n\r\n#### Inputs\r\n * **iChannel3**: Buffer A _(linear, clamp)_',
    };
    expect(await colour(files, { layer: 'toy' })).toEqual(RGB.green);
  });

  test('errors name the tab', async () => {
    const broken = '\n\nfloat f() { return tiem; }';
    expect((await check({ ...FOLDER, 'toy/Common.glsl': broken }, { layer: 'toy' })).errors[0]).toMatchObject(
      { file: 'toy/Common.glsl', line: 3 },
    );
    const json = JSON.stringify({ renderpass: [{ type: 'image', code: toy('vec4(f())', broken) }] });
    expect((await check({ 'toy.json': json })).errors).toMatchObject([{ file: 'toy.json#Image', line: 3 }]);
  });

  test("an export's picture is taken from beside it, or else stood in for", async () => {
    const inputs = [
      {
        channel: 0,
        ctype: 'texture',
        src: '/media/a/wall.png',
        sampler: { vflip: 'false', filter: 'nearest' },
      },
    ];
    const json = JSON.stringify({ renderpass: [{ type: 'image', code: toy(read(0)), inputs }] });
    expect(topAndBottom((await draw({ 'toy.json': json, 'wall.png': await redOverBlue() })).image)).toEqual([
      RGB.blue,
      RGB.red,
    ]);
    expect((await draw({ 'toy.json': json })).notes).toEqual([
      expect.stringContaining('wall.png is not here'),
    ]);
  });

  test("an export's video that is not here is the layer before", async () => {
    const inputs = [{ channel: 0, ctype: 'video', src: '/media/a/film.webm' }];
    const json = JSON.stringify({ renderpass: [{ type: 'image', code: toy(read(0)), inputs }] });
    const files = { 'a.glsl': RED_OVER_BLUE, 'toy.json': json };
    const { image } = await render({ files, args: Object.keys(files) });
    expect(topAndBottom(image)).toEqual([RGB.red, RGB.blue]);
  });

  test.each([
    ['{"renderpass": [{"type": "cubemap"}]}', 'with an Image pass'],
    ['{"name": "a package"}', 'not a Shadertoy export'],
    ['{"renderpass": [', 'not valid JSON'],
  ])('%s is refused', (json, words) => {
    expect(refused({ 'toy.json': json }).message).toContain(words);
  });
});

describe('as on the site', () => {
  const buffer = (code: string, reads: boolean) => {
    const inputs = [{ channel: 0, id: 'a', type: 'buffer' }];
    const tab = {
      type: 'buffer',
      name: 'Buffer A',
      code,
      inputs: reads ? inputs : [],
      outputs: [{ id: 'a' }],
    };
    return { 'toy.json': exported({ code: toy(read(0)), inputs }, tab) };
  };

  test.each([false, true])('a buffer keeps what it discards (reading itself: %s)', async (reads) => {
    const code = `void mainImage(out vec4 o, vec2 p) { if (iFrame > 0) discard; o.g = 1.0 + ${read(0)}.g; }`;
    const { frames } = await render({
      files: buffer(code, reads),
      args: ['toy.json', '--range', '3-4', '--frames', '4'],
    });
    expect(frames.map(({ centre }) => centre)).toEqual([RGB.green, RGB.green]);
  });

  test('the first frame has a length and a rate', async () => {
    const files = { 'a.glsl': toy('vec4(iTimeDelta * 8.0, iFrameRate / 255.0, 0, 1)') };
    expect((await render({ files, args: ['a.glsl', '--fps', '20'] })).image.centre).toEqual([102, 20, 0]);
  });

  test.each([
    ['an unbound channel is black', `${read(1)} + iChannelResolution[1].x`, [0, 0, 0]],
    ['the audio is red', 'texture(iChannel0, vec2(0.5, 0.75))', [128, 0, 0]],
    ['only music has a time', 'vec4(iChannelTime[0], iChannelTime[1], 0, 1)', [51, 0, 0]],
    ['a channel is also a struct', 'vec4(iCh0.size.y / 255.0, iCh0.time, iCh0.loaded, 1)', [2, 51, 255]],
  ])('%s', async (_name, value, expected) => {
    const json = exported({ code: toy(value), inputs: [{ channel: 0, type: 'music' }] });
    expect(await colour({ 'toy.json': json }, { frames: 3 })).toEqual(expected);
  });
});

describe("VS Code's Shader Toy", () => {
  test('has ten channels, which an include may bind, and a filter for enlarging', async () => {
    const files = {
      'a.glsl': toy('texture(iChannel7, vec2(0.5, 0.51))', '#StrictCompatibility\n#include "lib/inputs.inc"'),
      'lib/inputs.inc':
        '#iChannel7 "file://b.png"\n#iChannel7::MinFilter "Linear"\n#iChannel7::MagFilter "Nearest"',
      'lib/b.png': await redOverBlue(),
    };
    expect(await colour(files)).toEqual(RGB.red);
  });

  test('gives its sliders their ranges', () => {
    const lines =
      '#iUniform vec2 tilt = vec2(0.5) in { -5.0, 5 } step 0.1\n#iUniform color3 tint = color3(1)';
    expect({ ...prepared(toy('vec4(0)', lines)).specs }).toEqual({
      tilt: { range: { min: -5, max: 5 } },
      tint: { widget: 'colour' },
    });
  });

  test('has the keys', async () => {
    const value = `vec4(isKeyDown(Key_B), isKeyToggled(Key_B), isKeyReleased(Key_B) || ${read(0)}.b > 0.0, 1)`;
    const show = await startShow({
      files: { 'a.glsl': toy(value, '#iKeyboard\n#iChannel0 "self"') },
      args: ['a.glsl'],
    });
    await show.waitForLine(/Playing at/);
    await xdotool(show.screen, 'mousemove', '80', '20', 'keydown', 'b');
    await show.waitForColour(RGB.yellow);
    await xdotool(show.screen, 'keyup', 'b');
    await show.waitForColour([0, 255, 255]);
  });
});

test.each([
  ['take 1.25 final.png', toy(read(0), '// iChannel0: take 1.25 final.png nearest')],
  ['wall', toy(read(0), '#iChannel0 "file://wall"')],
  ['wall.jfif', toy(read(0), '// iChannel0: wall.jfif')],
  [
    'b.png',
    'uniform sampler2D u_logo; // b.png?repeat=true\nvoid main() { gl_FragColor = texture2D(u_logo, v_texcoord); }',
  ],
  [
    'b.apng',
    '/*{ "ISFVSN": "2", "IMPORTED": { "b": { "PATH": "b.apng" } } }*/ void main() { gl_FragColor = IMG_THIS_PIXEL(b); }',
  ],
])('a picture called %s can be named in a shader', async (name, source) => {
  const { image, notes } = await draw({ 'a.glsl': source, [name]: await redOverBlue() });
  expect([topAndBottom(image), notes]).toEqual([[RGB.red, RGB.blue], []]);
});
