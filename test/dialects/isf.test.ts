import { expect, test } from 'vitest';
import { bufferSize } from '../../src/protocol/buffer-size.ts';
import { prepared, refused, useRenderer } from '../shader/support.ts';
import { RGB, render } from '../support/index.ts';
import { RED_OVER_BLUE, redOverBlue, SINE_ARGS, sine, topAndBottom } from './support.ts';

const { check, draw, colour } = useRenderer();

const isf = (header: object, body: string, before = '') =>
  `/*${JSON.stringify({ ISFVSN: '2', ...header })}*/\n${before}\nvoid main() { ${body} }`;

const INPUTS = [
  { NAME: 'level', TYPE: 'float', DEFAULT: 2, MIN: 1, MAX: 9, LABEL: 'Level' },
  { NAME: 'resolution', TYPE: 'long', VALUES: [3, 5], LABELS: ['few', 'many'], DEFAULT: 5 },
  { NAME: 'smooth', TYPE: 'bool', DEFAULT: 1 },
  { NAME: 'flash', TYPE: 'event' },
  { NAME: 'tint', TYPE: 'color', DEFAULT: [0, 0, 0.2, 1] },
  { NAME: 'centre', TYPE: 'point2D', DEFAULT: [10, 20] },
];
const WITH_INPUTS = isf(
  { INPUTS },
  'gl_FragColor = tint + vec4(level + centre.y, smooth && !flash ? resolution : 0, 0, 0) / 255.0;',
);

test('inputs have their defaults, whatever else their names mean', async () => {
  expect(await colour(WITH_INPUTS)).toEqual([22, 5, 51]);
});

test('an input may be named like a function, whether or not it is read', async () => {
  const inputs = ['mix', 'step'].map((NAME) => ({ NAME, TYPE: 'float', DEFAULT: 0.2 }));
  const body = 'gl_FragColor = vec4(mix(0.0, step(0.0, 1.0), mix), float(count) / 255.0, 0, 1);';
  const header = { INPUTS: [...inputs, { NAME: 'count', TYPE: 'int', DEFAULT: 7 }] };
  expect(await colour(isf(header, body))).toEqual([51, 7, 0]);
});

test("a companion vertex shader has the first hosts' names for an image's size", async () => {
  const header = { INPUTS: [{ NAME: 'inputImage', TYPE: 'image' }] };
  const files = {
    'a.fs': isf(header, 'gl_FragColor = vec4(size / 255.0, 0, 1);', 'varying vec2 size;'),
    'a.vs': 'varying vec2 size;\nvoid main() { vv_vertShaderInit(); size = _inputImage_imgRect.zw; }',
  };
  expect(await colour(files)).toEqual([40, 20, 0]);
});

test('inputs are set by name', async () => {
  const args = [
    'a.fs',
    '--set',
    'level=7',
    '--set',
    'centre=0,1',
    '--set',
    'tint=0,0,1,1',
    '--set',
    'smooth=0',
  ];
  expect((await render({ files: { 'a.fs': WITH_INPUTS }, args })).image.centre).toEqual([8, 0, 255]);
});

test('inputs describe their controls', () => {
  expect(prepared(WITH_INPUTS).specs).toMatchObject({
    level: { range: { min: 1, max: 9 }, label: 'Level', own: true },
    resolution: {
      widget: 'choice',
      choices: [
        { value: 3, label: 'few' },
        { value: 5, label: 'many' },
      ],
    },
    flash: { widget: 'event' },
    tint: { widget: 'colour' },
  });
});

test.each([
  'IMG_THIS_PIXEL(inputImage)',
  'IMG_THIS_NORM_PIXEL(inputImage)',
  'IMG_PIXEL(inputImage, gl_FragCoord.xy)',
  'IMG_NORM_PIXEL(inputImage, gl_FragCoord.xy / IMG_SIZE(inputImage))',
  'IMG_PIXEL(inputImage, vv_FragNormCoord * _inputImage_imgRect.zw)',
])('a filter reads the layer before with %s', async (lookup) => {
  const files = {
    'a.glsl': RED_OVER_BLUE,
    'b.fs': isf({ INPUTS: [{ NAME: 'inputImage', TYPE: 'image' }] }, `gl_FragColor = ${lookup}.grba;`),
  };
  expect(topAndBottom((await render({ files, args: ['a.glsl', 'b.fs'] })).image)).toEqual([
    RGB.green,
    RGB.blue,
  ]);
});

test('with no layer before, a filter gets a stand-in of its own size, and a line says so', async () => {
  const source = isf(
    { INPUTS: [{ NAME: 'inputImage', TYPE: 'image' }] },
    'gl_FragColor = vec4(IMG_SIZE(inputImage), 0, 255) / 255.0;',
  );
  const { image, notes } = await draw(source);
  expect([image.centre, notes]).toEqual([[40, 20, 0], [expect.stringContaining('inputImage is not bound')]]);
});

test('a persistent float pass lasts, a plain one does not, and sizes follow inputs', async () => {
  const header = {
    INPUTS: [{ NAME: 'share', TYPE: 'float', DEFAULT: 0.25 }],
    PASSES: [
      { TARGET: 'kept', PERSISTENT: true, FLOAT: true, WIDTH: 'max(floor($WIDTH * $share), 1.0)', HEIGHT: 1 },
      { TARGET: 'lost', FLOAT: true },
      {},
    ],
  };
  const body = `if (PASSINDEX == 0) gl_FragColor = IMG_THIS_PIXEL(kept) + RENDERSIZE.x;
  else if (PASSINDEX == 1) gl_FragColor = IMG_THIS_PIXEL(lost) + 7.0;
  else gl_FragColor = vec4(IMG_THIS_PIXEL(kept).r, IMG_THIS_PIXEL(lost).r, float(FRAMEINDEX) + TIME * 10.0, 255.0) / 255.0;`;
  expect(await colour(isf(header, body), { frames: 3 })).toEqual([30, 7, 4]);
});

test('a pass past the largest side is cut to it, and a line says so', async () => {
  const header = { PASSES: [{ TARGET: 'row', WIDTH: 9000, HEIGHT: 1 }, {}] };
  const { image, notes } = await draw(isf(header, 'gl_FragColor.g = float(IMG_SIZE(row).x == 8192.0);'));
  expect([image.centre, notes]).toEqual([RGB.green, [expect.stringMatching(/row .*9000x1.* 8192/)]]);
});

test('passes that would take too much memory are refused, and shrink if a knob asks for it', () => {
  const sized = (side) => ({
    INPUTS: [{ NAME: 'side', TYPE: 'float', DEFAULT: side }],
    PASSES: [...'abcd'].map((TARGET) => ({ TARGET, FLOAT: true, WIDTH: '$side', HEIGHT: '$side' })),
  });
  expect(refused(isf(sized(8000), '')).message).toMatch(/4096 MB.*1000 MB/);
  const all = Object.values(prepared(isf(sized(10), '')).program.buffers);
  const sideAt = (side) => bufferSize(all[0], all, { width: 64, height: 36 }, { side: [side] }, 16384).width;
  expect([10, 3000, 8000, 1e9].map(sideAt)).toEqual([10, 3000, 3953, 3953]);
});

test("ISF 1's persistent buffers last too", async () => {
  const header = { PERSISTENT_BUFFERS: ['kept'], PASSES: [{ TARGET: 'kept' }] };
  expect(await colour(isf(header, 'gl_FragColor = IMG_THIS_PIXEL(kept) + 0.2;'), { frames: 2 })).toEqual([
    102, 102, 102,
  ]);
});

test('a companion vertex shader runs, and its errors are its own', async () => {
  const files = {
    'a.fs': isf(
      { IMPORTED: { wall: { PATH: 'b.png' } } },
      'gl_FragColor = IMG_NORM_PIXEL(wall, turned);',
      'varying vec2 turned;',
    ),
    'a.vs':
      'varying vec2 turned;\nvoid main() {\n  isf_vertShaderInit();\n  turned = clamp(1.0 - isf_FragNormCoord, 0.0, 1.0);\n}',
    'b.png': await redOverBlue(),
  };
  expect(topAndBottom((await draw(files)).image)).toEqual([RGB.blue, RGB.red]);
  const { errors } = await check({ ...files, 'a.vs': files['a.vs'].replace('1.0 -', 'onee -') });
  expect(errors).toMatchObject([{ file: 'a.vs', line: 4 }]);
});

test('audio inputs are as wide as MAX', async () => {
  const inputs = [{ NAME: 'fft', TYPE: 'audioFFT', MAX: 16 }];
  const body =
    'gl_FragColor = vec4(IMG_SIZE(fft).x / 255.0, step(0.01, IMG_PIXEL(fft, vec2(0.5)).r), IMG_PIXEL(fft, vec2(9.5, 0.5)).r, 1.0);';
  const files = { 'a.fs': isf({ INPUTS: inputs }, body), 'sine.raw': sine(750, 0.5) };
  const { frames } = await render({ files, args: ['a.fs', ...SINE_ARGS, '--frames', '40', '--size', '4x4'] });
  expect(frames.at(-1).centre).toEqual([16, 255, 0]);
});

test('a description may run over lines', async () => {
  const source =
    '/*{ "DESCRIPTION": "two\nlines", "INPUTS": [], }*/ void main() { gl_FragColor = vec4(0, 1, 0, 1); }';
  expect(await colour(source)).toEqual(RGB.green);
});

test.each([
  [{ INPUTS: [{ NAME: 'a; oops', TYPE: 'float' }] }, 'cannot be the name of an input'],
  [{ INPUTS: [{ NAME: 'a', TYPE: 'text' }] }, 'The types are'],
  [{ PASSES: [{ TARGET: 'a', WIDTH: '$nothing' }] }, 'cannot work out the size'],
  [{ PASSES: Array(65).fill({}) }, 'the limit is 64'],
])('header %# is refused', (header, words) => {
  expect(refused(isf(header, ''))).toMatchObject({ line: 1, message: expect.stringContaining(words) });
});
