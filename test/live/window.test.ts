import { describe, expect, test } from 'vitest';
import {
  describeWindow,
  fill,
  findWindow,
  Glisten,
  RED,
  RGB,
  RunningProcess,
  runOk,
  Screen,
  startShow,
  startWindowManager,
  tempDir,
  xdotool,
} from '../support/index.ts';
import { MOVING, SHOW_RESOLUTION } from './support/shaders.ts';
import { waitForChanges } from './support/watching.ts';

const SCREEN = { width: 240, height: 200 };
const SHOW_MOUSE = fill('vec3(mouse, 0.0)', 'uniform vec2 mouse;');

async function openDesktop(options) {
  const screen = await Screen.open(SCREEN, options);
  await startWindowManager(screen);
  return screen;
}

test('the window is 800x600 unless told otherwise', async () => {
  const screen = await Screen.open({ width: 1024, height: 768 });
  const glisten = new Glisten(['--fps', '5', 'a.glsl'], { cwd: tempDir({ 'a.glsl': RED }), env: screen.env });
  await glisten.until(() => String(screen.pixel(400, 300)) === String(RGB.red));
  expect(await findWindow(screen)).toMatchObject({ width: 800, height: 600 });
});

test('resolution follows the window as it is resized', async () => {
  const show = await startShow({
    files: { 'a.glsl': SHOW_RESOLUTION },
    args: ['--primary-res', '100x50', 'a.glsl'],
    size: SCREEN,
  });
  await show.waitForColour([100, 50, 0], { x: 99, y: 49, tolerance: 0 });
  expect(show.screen.pixel(100, 50)).toEqual(RGB.white);
  await xdotool(show.screen, 'windowsize', (await findWindow(show.screen)).id, 201, 133);
  await show.waitForColour([201, 133, 0], { x: 200, y: 132, tolerance: 0 });
  await show.waitForColour([201, 133, 0], { x: 0, y: 0, tolerance: 0 });
});

test('mouse runs from 0 to 1, with y up', async () => {
  const show = await startShow({ files: { 'a.glsl': SHOW_MOUSE }, args: ['a.glsl'], size: SCREEN });
  await findWindow(show.screen);
  await xdotool(show.screen, 'mousemove', 48, 40);
  await show.waitForColour([51, 204, 0]);
  await xdotool(show.screen, 'mousemove', 192, 160);
  await show.waitForColour([204, 51, 0]);
});

test('at display scale 2 and render scale 0.5, mouse is (1, 1) at the top right', async () => {
  const screen = await Screen.open(SCREEN);
  await runOk('xrdb', ['-nocpp', '-merge'], { env: screen.env, input: 'Xft.dpi: 192\n' });
  const shader = fill('vec3(mouse, resolution.x / 255.0)', 'uniform vec2 mouse, resolution;');
  const show = await startShow({ files: { 'a.glsl': shader }, args: ['--scale', '0.5', 'a.glsl'], screen });
  const { x, y, width } = await findWindow(screen);
  await xdotool(screen, 'mousemove', x + width - 1, y);
  await show.waitForColour([255, 255, width / 2]);
});

test('--fps caps the frame rate', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['--fps', '4', 'a.glsl'] });
  await waitForChanges(show, 2);
  const [start, [first]] = [performance.now(), show.screen.pixel()];
  await waitForChanges(show, 6);
  const [[last], seconds] = [show.screen.pixel(), (performance.now() - start) / 1000];
  expect(last - first).toBeLessThanOrEqual(seconds * 4 + 2);
});

describe('fullscreen', () => {
  test('f fills the screen, and f again brings the window back', async () => {
    const screen = await openDesktop();
    const show = await startShow({
      files: { 'a.glsl': SHOW_RESOLUTION },
      args: ['--primary-res', '150x130', 'a.glsl'],
      screen,
    });
    await show.waitForColour([150, 130, 0]);
    const before = await findWindow(screen);
    await xdotool(screen, 'windowactivate', '--sync', before.id, 'key', 'f');
    await expect.poll(() => screen.capture().colours()).toEqual([[240, 200, 0]]);
    await xdotool(screen, 'key', 'f');
    await show.waitForColour([150, 130, 0]);
    await expect.poll(() => describeWindow(screen, before.id)).toEqual(before);
  });

  test('hides the pointer, which a window shows', async () => {
    const screen = await openDesktop({ pointer: true });
    const show = await startShow({ files: { 'a.glsl': RED }, args: ['--primary-fs', 'a.glsl'], screen });
    await xdotool(screen, 'mousemove', 100, 100);
    await expect.poll(() => screen.capture().colours()).toEqual([RGB.red]);
    await xdotool(screen, 'key', 'f');
    await show.until(() => String(screen.pixel(103, 108)) !== String(RGB.red), { what: 'the pointer' });
  });

  test('stays up when focus moves to the editor', async () => {
    const screen = await openDesktop();
    const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['--primary-fs', 'a.glsl'], screen });
    const stage = await findWindow(screen);
    await xdotool(screen, 'windowactivate', '--sync', stage.id);
    new RunningProcess('xev', ['-name', 'editor', '-geometry', '30x20+0+0'], screen);
    const editor = await findWindow(screen, 'editor');
    await xdotool(screen, 'windowactivate', '--sync', editor.id);
    await waitForChanges(show, 20);
    expect(await xdotool(screen, 'getactivewindow')).toBe(editor.id);
    expect(await describeWindow(screen, stage.id)).toMatchObject({ ...SCREEN, visible: true });
  });

  test('--secondary-fs with one monitor says so, and what was done instead', async () => {
    const show = await startShow({ files: { 'a.glsl': RED }, args: ['--secondary-fs', 'a.glsl'] });
    expect(await show.waitForLine(/no secondary monitor/)).toMatch(/window on the primary/);
    await show.waitForColour(RGB.red);
  });
});

test("the window's close button ends the show", async () => {
  const screen = await openDesktop();
  const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'], screen });
  await show.waitForColour(RGB.red);
  await xdotool(screen, 'windowactivate', '--sync', (await findWindow(screen)).id, 'key', 'alt+F4');
  expect((await show.ended).code).toBe(0);
});

test('a moving picture stays upright and whole as it is resized, blacked out and comes to rest', async () => {
  const shader = fill(
    'vec3(min(frame, rest) % 256, step(0.5, gl_FragCoord.y / resolution.y) * 255.0, 128) / 255.0',
    'uniform int frame, rest = 1000000; uniform vec2 resolution;',
  );
  const args = ['--primary-res', '150x120', 'a.glsl'];
  const show = await startShow({ files: { 'a.glsl': shader }, args, size: SCREEN });
  const { id } = await findWindow(show.screen);
  const corners = (x, y) => [show.screen.pixel(0, 0), show.screen.pixel(x, y)].map(([, ...rest]) => rest);
  const upright = [
    [255, 128],
    [0, 128],
  ];
  await waitForChanges(show, 20);
  expect(corners(149, 119)).toEqual(upright);
  await xdotool(show.screen, 'windowsize', id, 201, 133);
  await expect.poll(() => corners(200, 132)).toEqual(upright);
  show.send('glisten blackout 1;');
  await show.waitForColour(RGB.black, { x: 0, y: 0 });
  show.send('glisten blackout 0;');
  await waitForChanges(show, 20);
  show.send('rest 0;');
  await xdotool(show.screen, 'windowsize', id, 230, 190);
  await expect.poll(() => corners(229, 189)).toEqual(upright);
});
