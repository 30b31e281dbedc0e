import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  descendants,
  fill,
  findWindow,
  GLISTEN,
  isAlive,
  isNear,
  pidsByRole,
  RED,
  RGB,
  Screen,
  signal,
  startShow,
  tempDir,
  xdotool,
} from '../support/index.ts';
import { INPUTS } from './support/shaders.ts';
import { Pty } from './support/terminal.ts';

/** Red is full once the backbuffer is on; green is the width. */
const SHADER = fill('vec3(texture(backbuffer, uv).r + 0.2, resolution.x / 255.0, 0.0)', INPUTS);
const ARGS = ['--primary-res', '160x120', '--fps', '30', 'a.glsl'];

async function inWindow() {
  const show = await startShow({ files: { 'a.glsl': SHADER }, args: ARGS });
  await xdotool(show.screen, 'windowfocus', '--sync', (await findWindow(show.screen)).id);
  return {
    dir: show.dir,
    screen: show.screen,
    type: (keys) => xdotool(show.screen, 'type', keys),
    output: () => show.stderr,
    exitCode: async () => (await show.ended).code,
  };
}

async function inTerminal() {
  const screen = await Screen.open({ width: 160, height: 120 });
  const dir = tempDir({ 'a.glsl': SHADER });
  symlinkSync(GLISTEN, join(dir, 'glisten.js'));
  const pty = await Pty.open(`node glisten.js ${ARGS.join(' ')}`, dir, screen.env);
  await pty.waitForRawMode();
  await pty.until(() => isNear(screen.pixel(), [51, 160, 0]));
  return {
    pty,
    dir,
    screen,
    type: (keys) => pty.type(keys),
    output: () => pty.stdout,
    exitCode: () => pty.exitCode(),
  };
}

test.each([
  ['window', inWindow],
  ['terminal', inTerminal],
])("glslr's keys work in the %s, in either case", async (_where, start) => {
  const { dir, screen, type, output, exitCode } = await start();
  const pixel = expect.poll(() => screen.pixel());
  await pixel.toEqual([51, 160, 0]);
  await type('b');
  await pixel.toEqual([255, 160, 0]);
  await type('B');
  await pixel.toEqual([51, 160, 0]);

  await type('[');
  await expect.poll(() => screen.pixel()[1]).toBeLessThan(160);
  await type(']');
  await pixel.toEqual([51, 160, 0]);

  await type('t');
  await expect.poll(output).toMatch(/\d ms/);
  const beforeHelp = output().length;
  await type('?');
  await expect.poll(() => output().slice(beforeHelp)).toMatch(/fullscreen/);

  const frames = join(dir, 'frames');
  expect(existsSync(frames)).toBe(false);
  await type('s');
  await expect.poll(() => existsSync(frames) && readdirSync(frames)).toContain('glisten_00001.jpg');

  await type('Q');
  expect(await exitCode()).toBe(0);
});

const ENDINGS = [
  ['q', (pty) => pty.type('q')],
  ['Ctrl-C', (pty) => pty.type('\x03')],
  ['SIGTERM', (_pty, engine) => signal(engine, 'SIGTERM')],
  ['SIGHUP', (_pty, engine) => signal(engine, 'SIGHUP')],
  ['SIGKILL', (_pty, engine) => signal(engine, 'SIGKILL')],
];

describe.each([
  ['running', () => {}],
  ['hung', (engine) => signal(pidsByRole(engine, 'stage')[0], 'SIGSTOP')],
])('with the stage %s', (_state, prepare) => {
  test.each(ENDINGS)('%s restores the terminal and leaves no child', async (_name, end) => {
    const { pty, screen } = await inTerminal();
    const engine = await pty.enginePid();
    await pty.until(() => pidsByRole(engine, 'audition').length > 0);
    const children = descendants(engine);
    prepare(engine);
    end(pty, engine);
    await pty.exitCode();
    await expect.poll(() => pty.settings()).toBe(pty.settingsBefore);
    await expect.poll(() => children.filter(({ pid }) => isAlive(pid))).toEqual([]);
    await expect.poll(() => screen.pixel()).toEqual(RGB.white);
    expect(pty.stdout).not.toMatch(/^\s+at /m);
  });
});

test('the show goes on when the keyboard reader dies', async () => {
  const { pty, screen } = await inTerminal();
  const engine = await pty.enginePid();
  signal(pidsByRole(engine, 'keyboard')[0], 'SIGKILL');
  await xdotool(screen, 'windowfocus', '--sync', (await findWindow(screen)).id, 'type', 'b');
  await expect.poll(() => screen.pixel()).toEqual([255, 160, 0]);
  await xdotool(screen, 'type', 'q');
  expect(await pty.exitCode()).toBe(0);
  await expect.poll(() => pty.settings()).toBe(pty.settingsBefore);
});

test('the show goes on when its input ends and nobody reads its output', async () => {
  const show = await startShow({ files: { 'a.glsl': RED }, args: ['--debug', 'a.glsl'], input: '' });
  await show.waitForColour(RGB.red);
  show.child.stderr.destroy();
  for (const level of [100, 200]) {
    show.save('a.glsl', fill(`vec3(${level}.0 / 255.0)`));
    await show.waitForColour([level, level, level]);
  }
});
