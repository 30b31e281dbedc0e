import { readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findProgram } from '../../src/system/programs.ts';
import { GREEN, Image, RGB, runOk, tempDir } from '../support/index.ts';
import { copyWithPackages, NPM_ENV } from './support.ts';

test('the archive renders away from the checkout, with no Node on the PATH', {
  timeout: 600_000,
}, async () => {
  const [source, downloads] = [copyWithPackages(), join(tempDir(), 'my downloads é')];
  await runOk('npm', ['run', 'package', downloads], { cwd: source, env: NPM_ENV });
  rmSync(source, { recursive: true });
  const [archive] = readdirSync(downloads);
  await runOk('tar', ['-xf', archive], { cwd: downloads });
  const home = join(downloads, archive.replace('.tar.gz', ''));
  expect(readdirSync(join(home, 'node_modules'))).not.toContain('vitest');

  const options = { cwd: tempDir({ 'a b.glsl': GREEN }), env: { PATH: tempDir() } };
  const small = ['render', '--size', '32x18', '--frames', '1'];
  await runOk(join(home, 'glisten'), [...small, '--out', 'own_%d.png', 'a b.glsl'], options);
  expect((await Image.read(join(options.cwd, 'own_1.png'))).colours()).toEqual([RGB.green]);

  symlinkSync(join(home, 'glisten'), join(options.env.PATH, 'glisten'));
  symlinkSync(findProgram('readlink'), join(options.env.PATH, 'readlink'));
  const show = ['--scenes', join(home, 'shaders/scenes'), '--audio', join(home, 'shaders/tune.bytebeat')];
  await runOk('glisten', [...small, '--start', '2', '--out', 'show_%d.png', ...show], options);
  expect((await Image.read(join(options.cwd, 'show_1.png'))).colours().length).toBeGreaterThan(10);
});
