import { beforeEach, expect, test } from 'vitest';
import { grab, openTwoMonitors, PRIMARY, SECONDARY } from '../live/support/two-monitors.ts';
import {
  type Display,
  findWindow,
  Glisten,
  RED,
  RGB,
  RunningProcess,
  runOk,
  signal,
  tempDir,
  xdotool,
} from '../support/index.ts';

let display: Display;
beforeEach(async () => {
  display = await openTwoMonitors();
});

const xrandr = (args: string) => runOk('xrandr', args.split(' '), display);
const unplug = () => xrandr('--output DUMMY1 --off');

async function plugIn(output = 'DUMMY1') {
  await xrandr(`--addmode ${output} 800x600`);
  await xrandr(`--output ${output} --mode 800x600 --right-of DUMMY0`);
  await xrandr('--query');
}

function play(...flags) {
  const cwd = tempDir({ 'a.glsl': RED });
  return new Glisten([...flags, '--fps', '10', 'a.glsl'], { cwd, env: display.env });
}

async function expectOnProjector() {
  await expect.poll(() => findWindow(display)).toMatchObject(SECONDARY);
  await expect.poll(async () => (await grab(display)).pixel(SECONDARY.x + 799, 599)).toEqual(RGB.red);
}

async function expectSmallOnLaptop() {
  const isSmall = ({ x, width, height }) =>
    x + width <= PRIMARY.width && width <= PRIMARY.width / 2 && height <= PRIMARY.height / 2;
  await expect.poll(() => findWindow(display)).toSatisfy(isSmall);
}

async function replaceStage(show: Glisten) {
  const stage = await show.pidOf('stage');
  signal(stage, 'SIGKILL');
  await show.pidOf('stage', stage);
}

test('fullscreen keeps a projector at 50 Hz, and the screen saver is as it was even after a kill', async () => {
  await xrandr('--newmode slow 33.1584 800 840 968 1056 600 601 605 628');
  await xrandr('--newmode fast 79.58016 800 840 968 1056 600 601 605 628');
  for (const mode of ['slow', 'fast']) await xrandr(`--addmode DUMMY1 ${mode}`);
  await xrandr('--output DUMMY1 --mode slow');
  await runOk('xset', ['s', '123', '45'], display);
  const settings = async () => [await xrandr('--current'), await runOk('xset', ['q'], display)];
  const before = await settings();
  expect(before.join()).toMatch(/50\.00\*.*120\.00.*timeout: +123/s);

  for (const end of ['SIGTERM', 'SIGKILL'] as const) {
    const show = play('--secondary-fs');
    await expectOnProjector();
    expect(await xrandr('--current')).toBe(before[0]);
    await show.stop(end);
    expect(await settings()).toEqual(before);
  }
});

test('an unplugged projector leaves the editor its screen and the keyboard, and gets the show back', async () => {
  const show = play('--secondary-fs');
  await expectOnProjector();
  const stage = await show.pidOf('stage');
  new RunningProcess('xev', ['-name', 'editor', '-geometry', '300x200+600+400'], display);
  const editor = await findWindow(display, 'editor');
  await xdotool(display, 'windowactivate', '--sync', editor.id);

  // The second time it comes back in another socket.
  for (const socket of ['DUMMY1', 'DUMMY2']) {
    await unplug();
    await expectSmallOnLaptop();
    expect(await xdotool(display, 'getactivewindow')).toBe(editor.id);
    await plugIn(socket);
    await expectOnProjector();
    expect(await xdotool(display, 'getactivewindow')).toBe(editor.id);
  }
  expect(show.stderr).toMatch(/monitor DUMMY1 is gone/);
  expect(show.pids('stage')).toEqual([stage]);
});

test('a stage that is replaced meanwhile goes on waiting for it', async () => {
  const show = play('--secondary-fs');
  await expectOnProjector();
  await unplug();
  await expectSmallOnLaptop();
  const { x, y, width, height } = await findWindow(display);
  await expect.poll(async () => (await grab(display)).pixel(x + width / 2, y + height / 2)).toEqual(RGB.red);
  await show.waitForLine(/is gone/);
  await replaceStage(show);
  await expectSmallOnLaptop();
  await plugIn();
  await expectOnProjector();
});

test('a projector that is plugged in late gets the show', async () => {
  await unplug();
  const show = play('--secondary-fs');
  await show.waitForLine(/Playing/);
  await plugIn();
  await expectOnProjector();
});

test('a window on it comes back at its size', async () => {
  await play('--secondary-res', '640x480').waitForLine(/Playing/);
  await unplug();
  await expectSmallOnLaptop();
  await plugIn();
  await expect
    .poll(() => findWindow(display))
    .toSatisfy(({ x, width, height }) => x >= SECONDARY.x && width === 640 && height === 480);
});
