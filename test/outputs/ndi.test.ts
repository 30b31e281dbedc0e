import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { fill, RED, RGB, runGlisten, signal, startShow, tempDir } from '../support/index.ts';
import { buildNdiStandIn } from './ndi-stand-in.ts';

/** Red and opaque above, blue and half clear below. It reads `time`, so that it counts as moving. */
const HALVES = `#version 130
uniform vec2 resolution; uniform float time;
out vec4 colour;
void main() { colour = gl_FragCoord.y > resolution.y / 2.0 + min(time, 0.0) ? vec4(1, 0, 0, 1) : vec4(0, 0, 1, 0.4); }`;

let runtime: Record<string, string>;
beforeAll(async () => {
  runtime = await buildNdiStandIn();
});

async function play(shader: string, args: string[], env = {}) {
  const dir = tempDir({ log: '' });
  const files = { 'a.glsl': shader };
  const show = await startShow({
    files,
    args: [...args, 'a.glsl'],
    env: { ...runtime, STAND_IN_DIR: dir, ...env },
  });
  const calls = () => readFileSync(join(dir, 'log'), 'utf8').split('\n').slice(0, -1);
  const frame = () => existsSync(join(dir, 'frame')) && readFileSync(join(dir, 'frame'));
  return { show, calls, frame };
}

test('it sends the picture upright, with alpha, off the drawing thread, and again from a new stage', async () => {
  const { show, calls, frame } = await play(HALVES, [
    '--ndi',
    'Bühne 1',
    '--size',
    '65x36',
    '--fps',
    '29.97',
  ]);
  await show.waitForLine(/Sending NDI as "Bühne 1".*all interfaces/);
  await show.until(() => calls().length > 15);
  expect(calls()[0]).toBe('create Bühne 1 clocks=00');
  expect(calls().at(-1)).toBe(
    'frame 64x36 RGBA 30000/1001 aspect=1.78 format=1 stride=256 timecode=auto thread=other',
  );
  const pixels = frame() || Buffer.alloc(0);
  expect([...pixels.subarray(0, 4), ...pixels.subarray(-4)]).toEqual([255, 0, 0, 255, 0, 0, 255, 102]);

  signal(await show.pidOf('stage'), 'SIGKILL');
  await show.until(
    () =>
      calls().findLastIndex((call) => call.startsWith('create')) > 0 && calls().at(-1)?.startsWith('frame'),
  );
  signal(show.pid, 'SIGINT');
  expect((await show.ended).code).toBe(0);
  expect(calls().at(-1)).toBe('destroy');
});

test('a runtime that takes its time costs frames of NDI, and none of the show', async () => {
  const { show, calls } = await play(fill('vec3(m0, 1, 0)', 'uniform float m0;'), ['--ndi', 'slow'], {
    STAND_IN_MS: '600000',
  });
  await show.waitForLine(/NDI cannot keep up/);
  await show.until(() => calls().length > 1);
  show.send('m0 1;');
  await show.waitForColour(RGB.yellow);
  expect(calls()).toHaveLength(2);
  expect(show.stderr).not.toContain('new stage');
  signal(await show.pidOf('stage'), 'SIGKILL');
  signal(show.pid, 'SIGKILL');
});

test.each([
  ['no runtime', 'out', {}, /no libndi\.so\.6 in .*https:\/\/ndi\.video/],
  ['a broken runtime', 'out', { 'libndi.so.6': 'text' }, /libndi\.so\.6 did not load.*https:\/\/ndi\.video/],
  ['a name that is taken', 'taken', undefined, /refused the name "taken"/],
])('with %s it says so once, and plays on', async (_, name, files, message) => {
  const { show } = await play(RED, ['--ndi', name], files && { NDI_RUNTIME_DIR_V6: tempDir(files) });
  await show.waitForLine(message);
  show.save('a.glsl', fill('vec3(0, 1, 0)'));
  await show.waitForColour(RGB.green);
  expect(show.stderr.match(/without NDI/g)).toHaveLength(1);
});

test('a show file needs --trust for it, and a name must be one', async () => {
  const cwd = tempDir({ 'show.yaml': 'version: 1\noptions: { ndi: out }\nlayers: [a.glsl]', 'a.glsl': RED });
  const refused = await runGlisten(['--headless', 'show.yaml'], { cwd, env: runtime });
  expect(refused.stderr).toMatch(/"ndi" reaches other machines. Add --trust/);
  const unnamed = await runGlisten(['--headless', '--ndi', ' ', 'a.glsl'], { cwd, env: runtime });
  expect([unnamed.code, unnamed.stderr]).toEqual([2, expect.stringContaining('Give a name')]);
});
