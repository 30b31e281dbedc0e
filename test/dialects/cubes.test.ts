import { describe, expect, test } from 'vitest';
import { useRenderer } from '../shader/support.ts';
import { RGB, render, runGlisten, tempDir } from '../support/index.ts';
import { exported, onSite, png, toy } from './support.ts';

const { check, draw, colour } = useRenderer();

/** From +X to -Z. */
const COLOURS = [0, 1, 2, 3, 4, 5].map((face) => [40 * face, 200, 0]);
const BLANK = [9, 9, 9];
const AXES =
  'vec3[](vec3(1, 0, 0), vec3(-1, 0, 0), vec3(0, 1, 0), vec3(0, -1, 0), vec3(0, 0, 1), vec3(0, 0, -1))';
/** The first six columns look along the six axes. */
const LOOK = `${AXES}[int(gl_FragCoord.x) % 6]`;
const SKY = `uniform samplerCube sky; void main() { gl_FragColor = textureLod(sky, ${LOOK}, 0.0); }`;
const seen = (image) => COLOURS.map((_, x) => image.pixel(x, 0));

async function faceFiles(names: string[]) {
  return Object.fromEntries(
    await Promise.all(names.map(async (name, face) => [name, await png([[COLOURS[face]]], 4)])),
  );
}

describe('--texture for a samplerCube', () => {
  const [px, nx, py, ny, pz, nz] = COLOURS;
  // biome-ignore format: pictures
  test.each([
    ['a row', [COLOURS]],
    ['a column', COLOURS.map((each) => [each])],
    ['two rows', [[px, nx, py], [ny, pz, nz]]],
    ['a cross', [[BLANK, py, BLANK, BLANK], [nx, pz, px, nz], [BLANK, ny, BLANK, BLANK]]],
    ['an upright cross', [[BLANK, py, BLANK], [nx, pz, px], [BLANK, ny, BLANK], [BLANK, nz, BLANK]]],
    ['a panorama', [Array(8).fill(py), ...Array(2).fill([nx, nz, nz, px, px, pz, pz, nx]), Array(8).fill(ny)]],
  ])('takes %s', async (_name, rows) => {
    const files = { 'a.glsl': SKY, 'sky.png': await png(rows, 8) };
    expect(seen((await render({ files, args: ['a.glsl', '--texture', 'sky=sky.png'] })).image)).toEqual(COLOURS);
  });

  test.each([
    ['my sky/posx.png', 'posx negx posy negy posz negz'],
    ['my sky/day_{}.png', 'day_px day_nx day_py day_ny day_pz day_nz'],
    ['my sky', 'Right Left Top Bottom Front Back'],
  ])('takes six files by %s', async (given, names) => {
    const files = {
      'a.glsl': SKY,
      ...(await faceFiles(names.split(' ').map((name) => `my sky/${name}.png`))),
    };
    expect(seen((await render({ files, args: ['a.glsl', '--texture', `sky=${given}`] })).image)).toEqual(
      COLOURS,
    );
  });

  test('is a stand-in until it is given, and a line says so', async () => {
    const { image, notes } = await draw(SKY);
    expect(image.pixel(2, 0)[0]).toBeGreaterThan(image.pixel(3, 0)[0] + 100);
    expect(notes).toEqual([expect.stringMatching(/stock cube map.*--texture sky=/)]);
  });
});

describe("Shadertoy's cube maps", () => {
  const path = onSite('94284d');
  const names = COLOURS.map((_, face) =>
    path.slice('/media/a/'.length).replace('.', face ? `_${face}.` : '.'),
  );
  const input = (vflip: boolean) => ({ channel: 0, type: 'cubemap', filepath: path, sampler: { vflip } });

  test('are read from beside the export, and VFlip exchanges top and bottom', async () => {
    const faces = await faceFiles(names);
    const shown = async (vflip: boolean) => {
      const json = exported({ code: toy(`texture(iChannel0, ${LOOK})`), inputs: [input(vflip)] });
      return seen((await draw({ 'toy.json': json, ...faces })).image);
    };
    expect(await shown(false)).toEqual(COLOURS);
    expect(await shown(true)).toEqual([0, 1, 3, 2, 4, 5].map((face) => COLOURS[face]));
  });

  test("a face's top left is where GL has it", async () => {
    const corner = await png(
      [
        [RGB.green, RGB.red],
        [RGB.red, RGB.red],
      ],
      4,
    );
    const json = exported({ code: toy('texture(iChannel0, vec3(1, 0.5, 0.5))'), inputs: [input(false)] });
    expect(
      await colour({ 'toy.json': json, ...Object.fromEntries(names.map((name) => [name, corner])) }),
    ).toEqual(RGB.green);
  });

  // It counts frames in alpha, and leaves the top alone after the first.
  const CUBE = `void mainCubemap(out vec4 o, vec2 p, vec3 from, vec3 to) {
  if (iFrame > 0 && to.y > 0.9) discard;
  o = vec4(to.x, p.y == gl_FragCoord.y ? p.y / iResolution.y : 0.0, 0, texture(iChannel0, -to).a + 1.0);
}`;
  const IMAGE = toy(
    'vec4(texture(iChannel1, vec3(3, -1.8, 3.57)).rg, (texture(iChannel1, vec3(1, 0, 0)).a * 10.0 + texture(iChannel1, vec3(0, 1, 0)).a) / 255.0, 1)',
  );
  const reading = (channel: number) => [
    { channel, id: 'c', type: 'cubemap', filepath: '/media/previz/cubemap00.png' },
  ];

  test.each([
    [
      'an export',
      {
        'toy.json': exported(
          { code: IMAGE, inputs: reading(1) },
          { type: 'cubemap', code: CUBE, inputs: reading(0) },
        ),
      },
    ],
    ['a folder', { 'toy/Image.glsl': IMAGE, 'toy/Cube A.glsl': CUBE }],
  ])('Cube A of %s gets its ray, reads its last frame and keeps what it discards', async (_name, files) => {
    expect(await colour(files, { frames: 3 })).toEqual([153, 192, 31]);
  });

  test('a bare shader shows by its lookups which channels are cube maps and volumes', async () => {
    const source = `#define SKY iChannel1
vec4 shine(samplerCube sky) { return texture(sky, vec3(0, 1, 0)); }
void mainImage(out vec4 o, vec2 p) {
  o = texture(iChannel0, p) * textureLod(SKY, p.xyy, 2.0);
  o += shine(iChannel2);
  o += texture(iChannel3, p.xyy / 32.0);
}`;
    const reads = ['picture', 'cube map', 'cube map', 'volume'];
    expect((await draw(source)).notes).toEqual(reads.map((words) => expect.stringContaining(words)));
  });

  test('a lookup that is simply wrong keeps its error', async () => {
    const { errors } = await check(toy('texture(iChannel0, p.x)'));
    expect(errors).toMatchObject([{ line: 2, message: expect.stringContaining('sampler2D, float') }]);
  });
});

test("VS Code's cube maps and ISF's are six files", async () => {
  const names = ['px', 'nx', 'py', 'ny', 'pz', 'nz'].map((face) => `sky_${face}.png`);
  const sources = [
    toy(
      `texture(iChannel0, ${LOOK})`,
      '#iChannel0 "file://sky_{}.png"\n#iChannel0::Type "CubeMap"\n#iChannel0::MinFilter "Nearest"',
    ),
    `/*${JSON.stringify({ ISFVSN: '2', IMPORTED: { sky: { TYPE: 'cube', PATH: names } } })}*/
void main() { gl_FragColor = textureCube(sky, ${LOOK}); }`,
  ];
  for (const source of sources) {
    expect(seen((await draw({ 'a.glsl': source, ...(await faceFiles(names)) })).image)).toEqual(COLOURS);
  }
});

describe('volumes', () => {
  const header = (side: number, channels: number) =>
    Buffer.concat([Buffer.from('BIN\0'), Buffer.from(Uint32Array.of(side, side, side, channels).buffer)]);
  const counting = Buffer.concat([header(4, 1), Buffer.from(Array.from({ length: 64 }, (_, at) => at))]);
  const json = (value: string) =>
    exported({
      code: toy(value),
      inputs: [
        {
          channel: 0,
          type: 'volume',
          filepath: onSite('27012b', 'bin'),
          sampler: { filter: 'nearest', wrap: 'repeat', vflip: 'true' },
        },
      ],
    });

  test("the site's file is read from beside the export, and repeats in depth", async () => {
    const files = {
      'toy.json': json(
        'texture(iChannel0, vec3(1.5, 2.5, 7.5) / 4.0) + vec4(0, 0, iChannelResolution[0].z / 255.0, 0)',
      ),
      [onSite('27012b', 'bin').slice(1)]: counting,
    };
    expect(await colour(files)).toEqual([1 + 2 * 4 + 3 * 16, 0, 4]);
  });

  test('the stand-in has its size', async () => {
    expect(await colour({ 'toy.json': json('vec4(textureSize(iChannel0, 0), 1) / 255.0') })).toEqual([
      32, 32, 32,
    ]);
  });

  const SLICE =
    'uniform sampler3D table; void main() { gl_FragColor = texelFetch(table, ivec3(0, 0, 4), 0); }';

  test('--texture takes slices in a row', async () => {
    const files = { 'a.glsl': SLICE, 'b.png': await png([COLOURS], 2) };
    expect((await render({ files, args: ['a.glsl', '--texture', 'table=b.png'] })).image.centre).toEqual(
      COLOURS[4],
    );
  });

  test.each([
    [counting.subarray(0, 50), 'damaged volume'],
    [header(4000, 4), '4000x4000x4000'],
  ])('a bad file is named', async (bytes, words) => {
    const cwd = tempDir({ 'a.glsl': SLICE, 'b.bin': bytes });
    const { stderr } = await runGlisten(
      ['render', 'a.glsl', '--texture', 'table=b.bin', '--frames', '1', '--out', 'f%d.png'],
      { cwd },
    );
    expect(stderr).toContain(words);
  });
});
