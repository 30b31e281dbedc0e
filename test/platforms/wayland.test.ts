import { chmodSync, chownSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  Glisten,
  GREEN,
  Image,
  RED,
  RGB,
  RunningProcess,
  run,
  runOk,
  signal,
  tempDir,
  writeFiles,
} from '../support/index.ts';
import { LEFT, mappedShow, RIGHT } from './mapped-show.ts';
import { rigFolder } from './rigs.ts';

const NOBODY = 65534;
const CONFIG = `
output HEADLESS-1 resolution 640x480 position 0 0
output HEADLESS-2 resolution 400x300 position 640 0
xwayland disable
swaybg_command -
`;

/** sway with no hardware. It can add a monitor, but not take one away. */
async function openSway(monitors) {
  const dir = tempDir({ config: CONFIG });
  // It refuses to run as root.
  const isRoot = process.getuid() === 0;
  if (isRoot) chownSync(dir, NOBODY, NOBODY);
  chmodSync(join(dir, 'config'), 0o644);
  const user = isRoot ? [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups'] : [];
  const server = new RunningProcess('setpriv', [...user, 'sway', '--config', join(dir, 'config')], {
    cwd: dir,
    env: {
      HOME: dir,
      XDG_RUNTIME_DIR: dir,
      WLR_BACKENDS: 'headless',
      WLR_HEADLESS_OUTPUTS: `${monitors}`,
      WLR_RENDERER: 'pixman',
      WLR_LIBINPUT_NO_DEVICES: '1',
    },
  });
  const socket = (pattern) => server.until(() => readdirSync(dir).find((name) => pattern.test(name)));
  const env = {
    XDG_RUNTIME_DIR: dir,
    XDG_SESSION_TYPE: 'wayland',
    WAYLAND_DISPLAY: await socket(/^wayland-\d+$/),
    SWAYSOCK: join(dir, await socket(/^sway-ipc/)),
  };
  const command = (...args) => runOk('swaymsg', args, { env });
  await command('focus output HEADLESS-1');
  const windowsIn = (node) =>
    node.pid ? [node] : [...node.nodes, ...node.floating_nodes].flatMap(windowsIn);
  return {
    env,
    command,
    window: async () => windowsIn(JSON.parse(await command('-t', 'get_tree')))[0],
    /** The colours on one monitor. */
    colours: async (output) =>
      (await Image.read((await run('grim', ['-o', output, '-'], { env })).stdoutBytes)).colours(),
  };
}

async function play(flags = [], monitors = 2, files = { 'a.glsl': RED }) {
  const sway = await openSway(monitors);
  const cwd = tempDir(files);
  const LD_LIBRARY_PATH = join(rigFolder('wayland'), 'lib');
  const show = new Glisten([...flags, '--debug', '--fps', '20', Object.keys(files).at(-1)], {
    cwd,
    env: { ...sway.env, LD_LIBRARY_PATH },
    input: 'open',
  });
  await show.waitForLine(/Playing/);
  return { sway, show, cwd };
}

test('with --secondary-res, f fills the secondary monitor, and a save shows there, also from a new stage', async () => {
  const { sway, show, cwd } = await play(['--secondary-res', '200x100']);
  expect(show.stderr).toMatch(/Wayland decides where a window opens.*HEADLESS-2/);
  show.child.stdin.write('f');
  await expect.poll(() => sway.colours('HEADLESS-2')).toEqual([RGB.red]);
  expect(await sway.colours('HEADLESS-1')).not.toContainEqual(RGB.red);
  writeFiles(cwd, { 'a.glsl': GREEN });
  await expect.poll(() => sway.colours('HEADLESS-2')).toEqual([RGB.green]);
  await show.pidOf('standby');
  signal(await show.pidOf('stage'), 'SIGKILL');
  writeFiles(cwd, { 'a.glsl': RED });
  await expect.poll(() => sway.colours('HEADLESS-2')).toEqual([RGB.red]);
  show.child.stdin.write('q');
  expect((await show.ended).code).toBe(0);
});

test('on a hidden workspace the stage plays on', async () => {
  const { sway, show, cwd } = await play();
  await expect.poll(() => sway.colours('HEADLESS-1')).toContainEqual(RGB.red);
  const stage = await show.pidOf('stage');
  await sway.command('workspace elsewhere');
  expect(await sway.window()).toMatchObject({ visible: false });
  // Each line is a second, and a stage that is silent for 2.5 is replaced.
  for (let line = 0; line < 4; line++) await show.nextStats();
  expect((await show.nextStats()).fps).toBeGreaterThan(0);
  writeFiles(cwd, { 'a.glsl': GREEN });
  await sway.command('workspace back_and_forth');
  await expect.poll(() => sway.colours('HEADLESS-1')).toContainEqual(RGB.green);
  expect(show.pids('stage')).toEqual([stage]);
});

test('a projector that is plugged in late gets the show', async () => {
  const { sway, show } = await play(['--secondary-fs'], 1);
  expect(show.stderr).toMatch(/no secondary monitor/);
  await sway.command('create_output');
  await expect.poll(() => sway.command('-t', 'get_outputs')).toContain('HEADLESS-2');
  await expect.poll(() => sway.colours('HEADLESS-2')).toEqual([RGB.red]);
});

test('two outputs fill their monitors, and one plays on while the other is hidden', async () => {
  const { sway, cwd } = await play([], 2, await mappedShow('monitor: 1', 'monitor: 2'));
  await expect.poll(() => sway.colours('HEADLESS-1')).toEqual([LEFT]);
  await expect.poll(() => sway.colours('HEADLESS-2')).toEqual([RIGHT]);
  await sway.command('focus output HEADLESS-1; workspace elsewhere');
  await expect.poll(() => sway.colours('HEADLESS-1')).not.toContainEqual(LEFT);
  writeFiles(cwd, { 'a.glsl': GREEN });
  await expect.poll(() => sway.colours('HEADLESS-2')).toEqual([RGB.green]);
});
