import { beforeAll, expect, test } from 'vitest';
import {
  type Display,
  findWindow,
  Glisten,
  RED,
  RGB,
  runGlisten,
  signal,
  tempDir,
  xdotool,
} from '../support/index.ts';
import { grab, openTwoMonitors, PRIMARY, SECONDARY } from './support/two-monitors.ts';

let display: Display;
beforeAll(async () => {
  display = await openTwoMonitors();
});

function play(...flags) {
  return new Glisten([...flags, '--fps', '5', 'a.glsl'], {
    cwd: tempDir({ 'a.glsl': RED }),
    env: display.env,
  });
}

/** Waits until one monitor is red from corner to corner, and checks that the other is not. */
async function expectFilled(monitor, other) {
  const corners = (image, { x, y, width, height }) => [
    image.pixel(x, y),
    image.pixel(x + width - 1, y + height - 1),
  ];
  await expect.poll(() => findWindow(display)).toMatchObject(monitor);
  await expect.poll(async () => corners(await grab(display), monitor)).toEqual([RGB.red, RGB.red]);
  expect(corners(await grab(display), other)).not.toContainEqual(RGB.red);
}

test('--primary-fs fills the primary monitor', async () => {
  play('--primary-fs');
  await expectFilled(PRIMARY, SECONDARY);
});

test('--secondary-fs fills the secondary monitor, and a new stage comes back there', async () => {
  const glisten = play('--secondary-fs');
  await expectFilled(SECONDARY, PRIMARY);
  const stage = await glisten.pidOf('stage');
  signal(stage, 'SIGKILL');
  await glisten.pidOf('stage', stage);
  await expectFilled(SECONDARY, PRIMARY);
});

test('--secondary-res opens a window there, and f fills that monitor', async () => {
  play('--secondary-res', '320x200');
  const window = await findWindow(display);
  expect(window).toMatchObject({ width: 320, height: 200 });
  expect(window.x).toBeGreaterThanOrEqual(SECONDARY.x);
  await xdotool(display, 'windowactivate', '--sync', window.id, 'key', 'f');
  await expectFilled(SECONDARY, PRIMARY);
});

test('a window dragged to the other monitor comes back where it was left', async () => {
  const glisten = play('--primary-res', '320x200');
  const { id } = await findWindow(display);
  await xdotool(display, 'windowmove', '--sync', id, 1200, 100);
  // The stage draws the new size only once the engine has heard of it, and so of the move before it.
  await xdotool(display, 'windowsize', '--sync', id, 400, 300);
  const { x, y } = await findWindow(display);
  await expect.poll(async () => (await grab(display)).pixel(x + 399, y + 299)).toEqual(RGB.red);
  const stage = await glisten.pidOf('stage');
  signal(stage, 'SIGKILL');
  await glisten.pidOf('stage', stage);
  await expect.poll(() => findWindow(display)).toMatchObject({ x, y, width: 400, height: 300 });
});

test('devices lists both', async () => {
  const { code, stdout } = await runGlisten(['devices'], display);
  expect(stdout).toMatch(/DUMMY0.*1024x768/);
  expect(stdout).toMatch(/DUMMY1.*800x600/);
  expect(code).toBe(0);
});
