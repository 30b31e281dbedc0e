import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  BAD,
  BLUE,
  fill,
  findWindow,
  GREEN,
  RED,
  RGB,
  runGlisten,
  Screen,
  startShow,
  startWindowManager,
  tempDir,
  xdotool,
} from '../support/index.ts';
import { coloursUntil, SET, startSet } from './support.ts';

const INPUT = 'texture(prev_layer, vec2(0.5)).rgb';
const effect = (colour) => fill(colour, 'uniform sampler2D prev_layer;');

test('GREEN comes with no black frame; a broken scene and an unknown one are reported', async () => {
  const show = await startSet({ ...SET, 'set/bad.glsl': BAD });
  await show.waitForLine('bad.glsl:4');
  show.send('glisten scene b-green;');
  const seen = await coloursUntil(show, RGB.green);

  for (const name of ['bad', 'nowhere']) {
    const from = show.stderr.length;
    show.send(`glisten scene ${name};`);
    const reported = () => show.stderr.slice(from).includes(name);
    seen.push(...(await coloursUntil(show, reported)));
  }
  await show.nextStats();
  expect(show.screen.pixel()).toEqual(RGB.green);
  for (const colour of seen) expect([RGB.red, RGB.green]).toContainEqual(colour);
});

test('scenes answer to a number, a name, next and prev, which wrap around', async () => {
  const show = await startSet(SET);
  const steps = [
    ['scene 3', RGB.blue],
    ['next', RGB.red],
    ['scene b-green', RGB.green],
    ['prev', RGB.red],
    ['prev', RGB.blue],
  ];
  for (const [command, colour] of steps) {
    show.send(`glisten ${command};`);
    await show.waitForColour(colour);
  }
});

test('next steps over a broken scene', async () => {
  const show = await startSet({ ...SET, 'set/b-green.glsl': BAD });
  await show.waitForLine('b-green.glsl:4');
  show.send('glisten next;');
  await show.waitForColour(RGB.blue);
});

test('digits and arrows in the window switch scenes', async () => {
  const screen = await Screen.open({ width: 160, height: 120 });
  await startWindowManager(screen);
  const show = await startShow({
    screen,
    files: SET,
    args: ['--scenes', 'set', '--fade', '0', '--primary-fs'],
  });
  await show.waitForColour(RGB.red);
  await xdotool(screen, 'windowactivate', '--sync', (await findWindow(screen)).id);
  for (const [key, colour] of Object.entries({ 3: RGB.blue, Left: RGB.green, Right: RGB.blue })) {
    await xdotool(screen, 'key', key);
    await show.waitForColour(colour);
  }
});

test('a folder is a stack in name order, and master effects run over every scene', async () => {
  const show = await startShow({
    files: {
      'set/a/1 base.glsl': RED,
      'set/a/2 rotate.glsl': effect(`${INPUT}.brg`),
      'set/a/10 dim.glsl': effect(`${INPUT} * vec3(1.0, 0.5, 1.0)`),
      'set/a/notes.txt': 'not a shader',
      'set/b.glsl': BLUE,
      'invert.glsl': effect(`1.0 - ${INPUT}`),
    },
    args: ['--scenes', 'set', '--fade', '0', 'invert.glsl'],
  });
  await show.waitForColour([255, 127, 255]);
  show.send('glisten scene b;');
  await show.waitForColour(RGB.yellow);
});

test('files and folders come and go, and the picture holds when the playing one goes', async () => {
  const show = await startSet(SET);
  const ask = (name, colour) =>
    show.until(
      () => {
        show.send(`glisten scene ${name};`);
        return show.screen.pixel().join() === colour.join();
      },
      { intervalMs: 100, what: `the scene ${name}` },
    );
  // Idle scenes are loaded when there is time, which would disturb the count of programs below.
  await ask('b-green', RGB.green);
  await ask('c-blue', RGB.blue);
  show.save('set/0-new.glsl', fill('vec3(1.0, 1.0, 0.0)'));
  await ask('0-new', RGB.yellow);
  mkdirSync(join(show.dir, 'set/stack'));
  show.save('set/stack/1.glsl', GREEN);
  await ask('stack', RGB.green);
  show.save('set/stack/2.glsl', effect(`${INPUT}.rbg`));
  await show.waitForColour(RGB.blue);

  const { programs } = await show.nextStats();
  rmSync(join(show.dir, 'set/stack'), { recursive: true });
  rmSync(join(show.dir, 'set/0-new.glsl'));
  await show.until(async () => (await show.nextStats()).programs < programs);
  expect(show.screen.pixel()).not.toEqual(RGB.black);
  await ask('1', RGB.red);
});

test('a scene that an editor saves by renaming stays on stage', async () => {
  const show = await startSet(SET);
  const path = join(show.dir, 'set/a-red.glsl');
  renameSync(path, `${path}~`);
  await show.nextStats();
  show.save('set/a-red.glsl', fill('vec3(1.0, 1.0, 0.0)'));
  expect(await coloursUntil(show, RGB.yellow)).toEqual([RGB.red, RGB.yellow]);
});

test('scenes are compiled ahead, and idle ones are not drawn', async () => {
  const many = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`set/d${n}.glsl`, fill(`vec3(0.${n})`)]));
  const show = await startSet({ ...SET, ...many });
  await show.until(async () => (await show.nextStats()).programs >= 8);
  const before = await show.nextStats();
  show.send('glisten scene d5;');
  await show.waitForColour([128, 128, 128]);
  const [first, second] = [await show.nextStats(), await show.nextStats()];
  expect(second.programs).toBe(before.programs);
  expect(second.draws - first.draws).toBeLessThan(4 * second.fps);
});

test('a --scenes folder that is not there is refused in a line', async () => {
  const { code, stderr } = await runGlisten(['--headless', '--scenes', 'nowhere'], { cwd: tempDir() });
  expect(code).not.toBe(0);
  expect(stderr).toMatch(/nowhere/);
  expect(stderr).not.toMatch(/^\s+at /m);
});
