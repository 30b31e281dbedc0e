import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { BLUE, fill, GREEN, RED, RGB, startShow } from '../support/index.ts';
import { INPUTS, latch } from './support/shaders.ts';
import { linesWith } from './support/watching.ts';

/** A red show whose picture turns blue for good if a single frame is black. */
async function startGuardedShow() {
  const show = await startShow({
    files: { 'a.glsl': RED, 'guard.glsl': latch('seen.r + seen.g < 0.5') },
    args: ['--backbuffer', 'a.glsl', 'guard.glsl'],
  });
  await show.waitForColour(RGB.red);
  return { show, path: join(show.dir, 'a.glsl') };
}

describe('the last save shows, with no black frame, when an editor', () => {
  test('renames the file away, writes a new one and deletes the old', async () => {
    const { show, path } = await startGuardedShow();
    const versions = [
      [GREEN, RGB.green],
      [fill('vec3(1.0, 1.0, 0.0)'), RGB.yellow],
      [RED, RGB.red],
    ];
    for (const [text, colour] of versions) {
      renameSync(path, `${path}~`);
      show.save('a.glsl', text);
      rmSync(`${path}~`);
      await show.waitForColour(colour);
    }
  });

  test('leaves no file for 150 ms before it moves the new one in', async () => {
    const { show, path } = await startGuardedShow();
    show.save('a.tmp', GREEN);
    renameSync(path, `${path}.old`);
    await sleep(150);
    expect(show.screen.pixel()).toEqual(RGB.red);
    renameSync(join(show.dir, 'a.tmp'), path);
    await show.waitForColour(RGB.green);
  });

  test('empties the file and writes it 30 ms later', async () => {
    const { show } = await startGuardedShow();
    show.save('a.glsl', '');
    await sleep(30);
    show.save('a.glsl', GREEN);
    await show.waitForColour(RGB.green);
    // On a busy machine the file may stand empty long enough to be reported, but that is not the last word.
    const { stderr } = await show.stop();
    expect(linesWith({ stderr }, /a\.glsl/).at(-1)).toMatch(/^a\.glsl: reloaded/);
  });

  test('saves ten versions of equal length within a second', async () => {
    const { show } = await startGuardedShow();
    for (let version = 0; version < 10; version++) {
      show.save('a.glsl', fill(`vec3(1.0, ${version}.0 * 20.0 / 255.0, 0.0)`));
      await sleep(version * 5);
    }
    await show.waitForColour([255, 180, 0]);
  });

  test('deletes the file, and writes it again much later', async () => {
    const { show, path } = await startGuardedShow();
    rmSync(path);
    await sleep(1000);
    show.save('a.glsl', GREEN);
    await show.waitForColour(RGB.green);
  });

  test('saves with a byte-order mark, CRLF, or in UTF-16', async () => {
    const { show } = await startGuardedShow();
    show.save('a.glsl', `\ufeff${GREEN.replaceAll('\n', '\r\n')}`);
    await show.waitForColour(RGB.green);
    show.save('a.glsl', Buffer.from(`\ufeff${RED}`, 'utf16le'));
    await show.waitForColour(RGB.red);
  });
});

test('a layer follows its link, and a folder that is replaced whole', async () => {
  const show = await startShow({
    files: { 'my sét/a.glsl': RED, 'real.glsl': GREEN },
    args: ['my sét/a.glsl'],
  });
  await show.waitForColour(RGB.red);
  show.save('my sét/a.glsl', BLUE);
  await show.waitForColour(RGB.blue);
  const path = join(show.dir, 'my sét/a.glsl');
  rmSync(path);
  symlinkSync('../real.glsl', path);
  await show.waitForColour(RGB.green);
  show.save('real.glsl', BLUE);
  await show.waitForColour(RGB.blue);
  rmSync(join(show.dir, 'my sét'), { recursive: true });
  await sleep(150);
  show.save('my sét/a.glsl', RED);
  await show.waitForColour(RGB.red);
  show.save('my sét/a.glsl', GREEN);
  await show.waitForColour(RGB.green);
});

test('time and values last through a reload', async () => {
  const version = (blue) =>
    fill(`vec3(step(1000.0, time), m0 * gain, ${blue})`, 'uniform float time, m0, gain;');
  const show = await startShow({
    files: { 'a.glsl': version('0.0') },
    args: ['--set', 'gain=0.5', 'a.glsl'],
  });
  await show.waitForColour(RGB.black);
  show.send('glisten time 1000; m0 0.8;');
  await show.waitForColour([255, 102, 0]);
  show.save('a.glsl', version('1.0'));
  await show.waitForColour([255, 102, 255]);
});

describe('includes', () => {
  test('an edit two includes down reloads both layers that reach it', async () => {
    const include = '#include "lib/a.glsl"';
    const show = await startShow({
      files: {
        'one.glsl': fill('vec3(LEVEL, 0.0, 0.0)', include),
        'two.glsl': fill('vec3(texture(prev_layer, uv).r, LEVEL, 0.0)', `${include}\n${INPUTS}`),
        'lib/a.glsl': '//#include ../b.glsl\n',
        'b.glsl': 'const float LEVEL = 0.2;\n',
      },
      args: ['one.glsl', 'two.glsl'],
    });
    await show.waitForColour([51, 51, 0]);
    show.save('b.glsl', 'const float LEVEL = 1.0;\n');
    await show.waitForColour(RGB.yellow);
  });

  test('an edit to a shared include switches all its layers in one frame', async () => {
    const include = '#include "level.glsl"';
    const show = await startShow({
      files: {
        'one.glsl': fill('vec3(LEVEL, 0.0, 0.0)', include),
        'two.glsl': latch('abs(seen.r - LEVEL) > 0.01', include),
        'level.glsl': 'const float LEVEL = 0.0;\n',
      },
      args: ['--backbuffer', '--fps', '200', 'one.glsl', 'two.glsl'],
    });
    await show.waitForColour(RGB.black);
    for (const level of [50, 100, 150, 200, 250]) {
      show.save('level.glsl', `const float LEVEL = ${level}.0 / 255.0;\n`);
      await show.waitForColour([level, 0, 0]);
    }
  });

  test.each(['later.glsl', 'no/folder/yet.glsl'])(
    'the error about %s clears once it exists',
    async (name) => {
      const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'] });
      await show.waitForColour(RGB.red);
      show.save('a.glsl', fill('TINT', `#include "${name}"`));
      expect(await show.waitForLine(/a\.glsl:3:/)).toContain(name);
      expect(show.screen.pixel()).toEqual(RGB.red);
      show.save(name, 'const vec3 TINT = vec3(0.0, 1.0, 0.0);\n');
      await show.waitForColour(RGB.green);
    },
  );

  test('a file in a -I folder is watched, and one made beside the layer takes its place', async () => {
    const tint = (colour) => `const vec3 TINT = vec3(${colour});\n`;
    const show = await startShow({
      files: { 'set/a.glsl': fill('TINT', '#include "tint.glsl"'), 'library/tint.glsl': tint('1, 0, 0') },
      args: ['-I', 'library', 'set/a.glsl'],
    });
    await show.waitForColour(RGB.red);
    show.save('library/tint.glsl', tint('0, 1, 0'));
    await show.waitForColour(RGB.green);
    show.save('set/tint.glsl', tint('0, 0, 1'));
    await show.waitForColour(RGB.blue);
  });
});
