import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { fill, Image, RGB, runOk, tempDir } from '../support/index.ts';
import { commitAll, copyWithPackages, freshCopy, NPM_ENV } from './support.ts';

const timeout = 600_000;
const npm = (cwd, ...args) => runOk('npm', args, { cwd, env: NPM_ENV });

/** Uses an installed Glisten from a folder of its own, with the files that it ships. */
async function expectToWork(command, packageDir) {
  const [include] = readdirSync(bundled('includes')).filter((name) => name.endsWith('.glsl'));
  const cwd = tempDir({ 'a.glsl': fill('vec3(0.0, 1.0, 0.0)', `#include "${include}"`) });
  const glisten = (...args) => runOk(command, args, { cwd });
  const small = ['--size', '32x18', '--frames', '1'];

  expect(await glisten('--version')).toMatch(/^\d+\.\d+\.\d+\n$/);
  await glisten('render', ...small, '--out', 'own_%d.png', 'a.glsl');
  expect((await Image.read(join(cwd, 'own_1.png'))).colours()).toEqual([RGB.green]);

  const shaders = join(packageDir, 'shaders');
  const show = ['--scenes', join(shaders, 'scenes'), '--audio', join(shaders, 'tune.bytebeat')];
  await glisten('render', ...small, '--start', '2', '--out', 'show_%d.png', ...show);
  expect((await Image.read(join(cwd, 'show_1.png'))).colours().length).toBeGreaterThan(10);
  expect(existsSync(join(packageDir, 'examples', 'pd'))).toBe(true);
  expect(existsSync(join(packageDir, 'test'))).toBe(false);
}

async function installLocally(spec, source) {
  const project = tempDir({ 'package.json': '{}' });
  await npm(project, 'install', spec);
  rmSync(source, { recursive: true });
  await expectToWork(join(project, 'node_modules/.bin/glisten'), join(project, 'node_modules/glisten'));
}

async function gitRepository() {
  // npm can't read a git URL with a space in it.
  const dir = join(tempDir(), 'glisten');
  renameSync(freshCopy(), dir);
  await commitAll(dir);
  return { dir, url: `git+${pathToFileURL(dir)}` };
}

test('installed from npm pack, it runs and finds its includes and shaders', { timeout }, async () => {
  const source = copyWithPackages();
  const tarball = (await npm(source, 'pack', '--silent')).trim();
  await installLocally(join(source, tarball), source);
});

test('so it does from a git URL', { timeout }, async () => {
  const { dir, url } = await gitRepository();
  await installLocally(url, dir);
});

test('and globally from a git URL', { timeout }, async () => {
  const { dir, url } = await gitRepository();
  const prefix = tempDir();
  await npm(prefix, 'install', '--global', '--prefix', prefix, url);
  rmSync(dir, { recursive: true });
  await expectToWork(join(prefix, 'bin/glisten'), join(prefix, 'lib/node_modules/glisten'));
});
