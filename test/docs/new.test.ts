import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Glisten, isNear, RED, RGB, render, runGlisten, Screen, tempDir } from '../support/index.ts';

test('the new show plays with no warning, moves with its sound, and has the schema that it names', async () => {
  const cwd = tempDir();
  const made = await runGlisten(['new', 'mes soirées/été'], { cwd });
  expect([made.code, made.stderr]).toEqual([
    0,
    expect.stringContaining('glisten "mes soirées/été/show.yaml"'),
  ]);
  const show = join(cwd, 'mes soirées/été/show.yaml');
  const schema = /\$schema=(.*)/.exec(readFileSync(show, 'utf8'))[1];
  expect(JSON.parse(readFileSync(join(show, '..', schema), 'utf8')).properties).toHaveProperty('bindings');

  const args = [show, '--start', '1', '--set', 'glisten/preset=wild'];
  const heard = await render({ args });
  expect(heard.stderr).not.toMatch(/warning|no address|waits/i);
  const files = { 'silence.bytebeat': '128' };
  const silent = await render({ files, args: [...args, '--audio', 'silence.bytebeat'] });
  expect(silent.image.colours().length).toBeGreaterThan(50);
  expect(heard.image.data.equals(silent.image.data)).toBe(false);
});

test.each([
  ['set', /set\/tune.bytebeat exists, and nothing is overwritten/],
  ['set/tune.bytebeat', /Can't make a show in set\/tune.bytebeat .* Name a folder/],
])('in %s nothing is written', async (dir, message) => {
  const cwd = tempDir({ 'set/tune.bytebeat': 'mine' });
  expect(await runGlisten(['new', dir], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(join(cwd, 'set'))).toEqual(['tune.bytebeat']);
  expect(readFileSync(join(cwd, 'set/tune.bytebeat'), 'utf8')).toBe('mine');
});

test('a layer called new is still played', async () => {
  const screen = await Screen.open({ width: 64, height: 64 });
  const show = new Glisten(['new', '--primary-res', '64x64'], {
    cwd: tempDir({ new: RED }),
    env: screen.env,
  });
  await show.until(() => isNear(screen.pixel(), RGB.red));
});
