import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { BAD, Glisten, RED, runGlisten, Screen, tempDir } from '../support/index.ts';

const files = { 'a.glsl': RED, 'bad.glsl': BAD };
const glisten = (args, env) => runGlisten(args, { cwd: tempDir(files), env });
const STACK_TRACE = /^\s+at |node:internal/m;

test("--version prints the package's version", async () => {
  const { version } = JSON.parse(readFileSync(bundled('package.json'), 'utf8'));
  expect(await glisten(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test("--help has examples, the commands and all of glslr's flags", async () => {
  const { code, stdout, stderr } = await glisten(['--help']);
  const words =
    `Examples render check analyze devices --primary-fs --primary-res --secondary-fs --secondary-res
    --RGB888 --RGBA8888 --RGB565 --RGBA4444 --nearestneighbor --bilinear --wrap-clamp_to_edge --wrap-repeat
    --wrap-mirror_repeat --backbuffer --net --tcp --port --params --vdev --sony --save-tga --save-dir
    --save-file --debug`.split(/\s+/);
  expect(words.filter((word) => !stdout.includes(word))).toEqual([]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
});

test.each(['render', 'check', 'analyze', 'devices'])('%s has help of its own', async (command) => {
  const { code, stdout } = await glisten([command, '--help']);
  expect(stdout).toContain(`glisten ${command}`);
  expect(code).toBe(0);
});

test.each([
  ['', /shader|layer/i],
  ['--bakbuffer a.glsl', /--backbuffer/],
  ['--primary-res 800 a.glsl', /--primary-res.*x/s],
  ['--primary-res 0x0 a.glsl', /--primary-res/],
  ['--net --port 70000 a.glsl', /--port/],
  ['--params 100 a.glsl', /--params.*99/s],
  ['--fps fast a.glsl', /--fps/],
  ['--fps -1 a.glsl', /--fps/],
  ['--scale 0 a.glsl', /--scale/],
  ['--set speed a.glsl', /--set/],
  ['--set speed=nan a.glsl', /--set/],
  ['a.glsl --port', /--port/],
  ['check', /file/i],
])('"glisten %s" is wrong usage', async (line, message) => {
  const { code, stdout, stderr } = await glisten(line.split(' ').filter(Boolean));
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(STACK_TRACE);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
});

test.each([
  ['--headless nowhere.glsl', /nowhere\.glsl/],
  ['check nowhere.glsl', /nowhere\.glsl/],
  ['check a.glsl bad.glsl', /^bad\.glsl:4:\d+: /m],
  ['a.glsl', /no display.*--headless/],
])('"glisten %s" fails with its cause', async (line, message) => {
  const { code, stdout, stderr } = await glisten(line.split(' '));
  expect(stdout + stderr).toMatch(message);
  expect(stderr).not.toMatch(STACK_TRACE);
  expect(code).toBe(1);
});

test('--headless plays with no display, and prints the expanded source with --debug', async () => {
  const cwd = tempDir({ 'a.glsl': RED.replace('\n', '\n#include "b.glsl"\n'), 'b.glsl': 'float from_b;\n' });
  const show = new Glisten(['--headless', '--debug', '--primary-res', '32x32', 'a.glsl'], { cwd });
  await show.waitForLine('float from_b');
  await show.until(async () => (await show.nextStats()).draws > 0);
  expect((await show.stop('SIGINT')).stdout).toBe('');
});

test('devices names the GL driver, also with no display', async () => {
  const { code, stdout } = await glisten(['devices']);
  expect(stdout).toMatch(/OpenGL|GLSL/);
  expect(code).toBe(0);
});

describe('a missing system library', () => {
  /** The loader stops at the first file of that name, so an empty one hides the real library. */
  const without = (...libraries) => ({
    LD_LIBRARY_PATH: tempDir(Object.fromEntries(libraries.map((name) => [name, '']))),
  });

  test('gives one line with the install command: GLFW', async () => {
    const screen = await Screen.open({ width: 32, height: 32 });
    const { code, stderr } = await glisten(['a.glsl'], { ...screen.env, ...without('libglfw.so.3') });
    expect(stderr).toMatch(/^.*GLFW.*apt-get install .*libglfw3.*\n$/);
    expect(code).toBe(1);
  });

  test.each(['--headless', 'check'])('gives one line with the install command: EGL for %s', async (word) => {
    const { code, stderr } = await glisten([word, 'a.glsl'], without('libEGL.so.1'));
    expect(stderr).toMatch(/^.*EGL.*apt-get install .*libegl1.*\n$/);
    expect(code).toBe(1);
  });

  test('is listed by devices', async () => {
    const { stdout } = await glisten(['devices'], { ...without('libglfw.so.3', 'libEGL.so.1'), PATH: '' });
    for (const name of ['libglfw3', 'libegl1', 'ffmpeg']) expect(stdout).toMatch(`apt-get install ${name}`);
  });
});
