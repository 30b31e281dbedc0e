import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Pty } from '../live/support/terminal.ts';
import { freePort, Image, RunningProcess, run, Screen, writeFiles } from '../support/index.ts';
import { copyWithPackages, freshCopy, NPM_ENV } from './support.ts';

const npmStart = (cwd, ...flags) => run('npm', ['start', '--', ...flags], { cwd, env: NPM_ENV });

test('in a fresh clone with no display it sets up, renders into frames/ and says so', {
  timeout: 600_000,
}, async () => {
  const dir = freshCopy();
  const first = await npmStart(dir, '--size', '64x36');
  expect(first.stderr).toMatch(/installing npm packages.*no display.*frames\//s);
  expect(first.code).toBe(0);
  const frames = readdirSync(join(dir, 'frames')).filter((name) => name.endsWith('.jpg'));
  expect(frames).toHaveLength(90);
  const last = await Image.read(join(dir, 'frames', frames.sort().at(-1)));
  expect(last.width).toBe(64);
  expect(last.colours().length).toBeGreaterThan(10);

  // The second time there is nothing to install or build, and the earlier frames are no obstacle.
  const builtAt = () => statSync(join(dir, 'dist/glisten.js')).mtimeMs;
  const before = builtAt();
  const second = await npmStart(dir, '--size', '64x36', '--frames', '2');
  expect(second.stderr).not.toMatch(/installing/);
  expect(second.code).toBe(0);
  expect(builtAt()).toBe(before);
});

test('it builds again when a source has changed, and stops when that fails', async () => {
  const dir = copyWithPackages();
  const main = 'src/cli/main.ts';
  const source = readFileSync(join(dir, main), 'utf8');
  expect((await npmStart(dir, '--version')).code).toBe(0);
  writeFiles(dir, { [main]: `${source}\nthis is no TypeScript` });
  expect(await npmStart(dir, '--version')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the build failed'),
  });
  writeFiles(dir, { [main]: "console.log('a new build');" });
  expect((await npmStart(dir)).stdout).toContain('a new build');
});

test('with a display it plays the show in a window', async () => {
  const screen = await Screen.open({ width: 96, height: 54 });
  const npm = new RunningProcess('npm', ['start', '--', '--primary-res', '96x54', '--fps', '10', '--mute'], {
    cwd: copyWithPackages(),
    env: { ...NPM_ENV, ...screen.env },
  });
  await npm.until(() => screen.capture().colours().length > 10);
  expect(npm.stderr).not.toMatch(/\.glsl:\d/);
});

test('in a terminal with no display it plays with the panel', async () => {
  const port = await freePort();
  const flags = `--primary-res 96x54 --fps 10 --mute --panel-port ${port}`;
  const pty = await Pty.open(`npm start -- ${flags}`, copyWithPackages(), NPM_ENV);
  const address = await pty.waitForText(new RegExp(`http://127\\.0\\.0\\.1:${port}[!-~]*(?=[^!-~])`));
  expect((await fetch(address)).status).toBe(200);
  await pty.waitForRawMode();
  pty.type('q');
  expect(await pty.exitCode()).toBe(0);
});
