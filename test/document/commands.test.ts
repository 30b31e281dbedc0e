import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { showJsonSchema } from '../../src/cli/show-schema.ts';
import { bundled } from '../../src/paths.ts';
import { BAD, BLUE, fill, Image, RED, RGB, render, runGlisten, tempDir } from '../support/index.ts';

const TINT = fill('tint', 'uniform vec3 tint = vec3(1.0);');
const ADD = fill(
  'texelFetch(prev_layer, ivec2(0), 0).rgb + tint',
  'uniform sampler2D prev_layer; uniform vec3 tint;',
);
const FILES = { 'mon été/fx/tint.glsl': TINT, 'mon été/fx/add.glsl': ADD, 'mon été/blue.glsl': BLUE };
const SHOW = 'mon été/show.yaml';

async function colourOf(yaml, ...flags) {
  return (await render({ files: { ...FILES, [SHOW]: `version: 1\n${yaml}` }, args: [SHOW, ...flags] })).image
    .centre;
}

describe('glisten render', () => {
  test('gives an effect that is loaded twice two settings, with paths from the file', async () => {
    const layers = `layers:
  - { file: fx/add.glsl, uniforms: { tint: [1, 0, 0] } }
  - { file: fx\\add.glsl, uniforms: { tint: "#008000" } }`;
    expect(await colourOf(layers)).toEqual([255, 128, 0]);
    expect(await colourOf(layers, '--set', 'layers/add-2/uniforms/tint=0,0,1')).toEqual([255, 0, 255]);
  });

  test('opens with the scene and the preset that it is given', async () => {
    const yaml =
      'scenes: [blue.glsl, fx/tint.glsl]\npresets:\n  red: { scenes/tint/layers/tint/uniforms/tint: [1, 0, 0] }';
    expect(await colourOf(yaml)).toEqual(RGB.blue);
    expect(await colourOf(yaml, '--set', 'glisten/scene=2', '--set', 'glisten/preset=red')).toEqual(RGB.red);
  });

  test("ranks the command line over the file's values, and those over its options", async () => {
    const yaml = 'options: { set: { tint: [1, 1, 0] } }\nlayers: [fx/tint.glsl]\n';
    const valued = `${yaml}values: { layers/tint/uniforms/tint: [0, 1, 0] }`;
    expect([
      await colourOf(yaml),
      await colourOf(valued),
      await colourOf(valued, '--set', 'tint=0,0,1'),
    ]).toEqual([RGB.yellow, RGB.green, RGB.blue]);
  });

  test('takes its own options, passes over those of playing, and yields to the command line', async () => {
    const options = 'options: { size: 8x6, duration: 9, out: out/%d.png, fps: 0, osc: 9000, host: 0.0.0.0 }';
    const cwd = tempDir({ ...FILES, [SHOW]: `version: 1\n${options}\nlayers: [blue.glsl]` });
    expect(await runGlisten(['render', SHOW, '--frames', '2'], { cwd })).toMatchObject({ code: 0 });
    expect(readdirSync(join(cwd, 'mon été/out'))).toEqual(['1.png', '2.png']);
    expect(await Image.read(join(cwd, 'mon été/out/1.png'))).toMatchObject({ width: 8, centre: RGB.blue });
  });
});

describe("a stranger's options", () => {
  const start = (options, ...args) => {
    const cwd = tempDir({
      'show/a.glsl': RED,
      'show/show.yaml': `version: 1\nlayers: [a.glsl]\noptions:\n  ${options}`,
    });
    mkdirSync(join(cwd, 'outside'));
    symlinkSync(join(cwd, 'outside'), join(cwd, 'show/link'));
    return runGlisten([...args, 'show/show.yaml'], { cwd, input: 'q' }).then((outcome) => ({
      ...outcome,
      cwd,
    }));
  };

  test.each([
    'stream: udp://127.0.0.1:9',
    'stream: ../a.mp4',
    'record: ../take',
    'record: link/take',
    'save-dir: ../frames',
    'save-file: ../../f',
    'sony-url: http://127.0.0.1:9/',
    'audio: http://127.0.0.1:9/a.wav',
    'set: glisten/save=1',
  ])('%s is refused by name', async (option) => {
    const { code, stderr } = await start(option, '--headless');
    expect(stderr).toMatch(new RegExp(`show.yaml:4:3: the option "${option.split(':')[0]}" .*--trust`));
    expect(code).toBe(1);
  });

  test('count with --trust, which the file cannot give itself', async () => {
    const flags = ['render', '--frames', '1', '--size', '8x8'];
    expect((await start('out: ../a.png', ...flags)).stderr).toMatch(/"out" writes outside/);
    expect((await start('out: ../a.png\n  trust: true', ...flags)).stderr).toMatch(
      /Give --trust on the command line/,
    );
    expect(existsSync(join((await start('out: ../a.png', ...flags, '--trust')).cwd, 'a.png'))).toBe(true);
  });
});

test('glisten check tries a show file and all that it names', async () => {
  const cwd = tempDir({
    'a.glsl': RED,
    'b.glsl': BAD,
    'show.yaml': 'version: 1\nscenes: [a.glsl, b.glsl]\noptions: { host: 0.0.0.0 }',
    'typo.yml': 'version: 1\noptions:\n  audoi: mic\n  fade: soon',
  });
  const { stdout, code } = await runGlisten(['check', '--json', 'show.yaml', 'typo.yml'], { cwd });
  expect(stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
    { file: 'show.yaml', ok: true, dialect: 'show' },
    { file: 'a.glsl', ok: true },
    { file: 'b.glsl', ok: false, errors: [{ line: 4 }] },
    {
      file: 'typo.yml',
      errors: [
        { line: 3, message: expect.stringContaining('Did you mean "audio"?') },
        { line: 4, message: expect.stringContaining('Give a number from 0 to 3600') },
      ],
    },
  ]);
  expect(code).toBe(1);
});

test('the schema for editors is that of the declarations; `npm test -- -u` writes it again', async () => {
  await expect(`${JSON.stringify(showJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    bundled('show.schema.json'),
  );
});
