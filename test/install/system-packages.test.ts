import { chmodSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findProgram } from '../../src/system/programs.ts';
import { run, tempDir } from '../support/index.ts';
import { copyWithPackages, NPM_ENV } from './support.ts';

// A test can't take packages off the machine, so the scripts get a PATH with almost nothing on it, and
// stand-ins for the package manager.
const SUDO = '#!/bin/sh\n[ "$1" = -n ] || exec "$@"\n';
const aptGet = (onInstall) => `#!/bin/sh
bin=\${0%/*}
echo "$@" >> "$bin/log"
case "$*" in *install*) ${onInstall};; esac
`;
const INSTALL_FFMPEG = ': > "$bin/ffmpeg"; : > "$bin/ffprobe"; : > "$bin/ffplay"';

function machine(scripts = {}) {
  const PATH = tempDir(scripts);
  for (const name of Object.keys(scripts)) chmodSync(join(PATH, name), 0o755);
  for (const name of ['env', 'sh', 'node', 'npm']) symlinkSync(findProgram(name), join(PATH, name));
  const cwd = copyWithPackages();
  const log = join(PATH, 'log');
  return {
    npm: (...args) => run('npm', args, { cwd, env: { ...NPM_ENV, PATH } }),
    calls: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []),
  };
}

test('npm start installs only what is missing, says so, and does it once', async () => {
  const { npm, calls } = machine({ sudo: SUDO, 'apt-get': aptGet(INSTALL_FFMPEG) });
  const { code, stderr } = await npm('start', '--', '--version');
  expect(stderr).toBe('glisten: installing ffmpeg with apt: ffmpeg\n');
  expect(code).toBe(0);
  expect((await npm('start', '--', '--version')).stderr).toBe('');
  expect(calls()).toEqual([
    expect.stringMatching(/update$/),
    expect.stringMatching(/install .*recommends ffmpeg$/),
  ]);
});

test('with no package manager that it knows, npm start prints the command and goes on', async () => {
  const { code, stdout, stderr } = await machine().npm('start', '--', '--version');
  expect(stderr).toMatch(/not installed: ffmpeg\.\n.*sudo apt-get install ffmpeg\n$/);
  expect(stdout).toMatch(/^\d+\.\d+\.\d+$/m);
  expect(code).toBe(0);
});

test('an ffmpeg that came without ffplay is noticed', async () => {
  const { stderr } = await machine({ ffmpeg: '', ffprobe: '' }).npm('start', '--', '--version');
  expect(stderr).toMatch(/not installed: ffplay\.\n.*sudo apt-get install ffmpeg\n$/);
});

test('when some packages can not be had, npm test installs the rest, names those and fails', async () => {
  const onlyFfmpeg = `case "$*" in *"recommends ffmpeg") ${INSTALL_FFMPEG};; *) exit 100;; esac`;
  const { npm } = machine({ sudo: SUDO, 'apt-get': aptGet(onlyFfmpeg) });
  const { code, stdout, stderr } = await npm('test', '--', '--version');
  expect(stderr).toMatch(/run: sudo apt-get install xvfb .*puredata-core/);
  expect(stdout).not.toMatch(/vitest\/\d/);
  expect(code).toBe(1);
});

test('the lock file names no registry, so it installs from any', () => {
  expect(readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8')).not.toContain(
    '"resolved"',
  );
});
