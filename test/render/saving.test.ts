import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort, Glisten, Image, RGB, startShow, tempDir, udpSender } from '../support/index.ts';
import {
  COUNTER,
  decode,
  expectQuadrants,
  finishedIn,
  namesIn,
  QUADRANTS,
  startWithFileLimit,
} from './support.ts';

const HEADLESS = '--headless --primary-res 64x48 --fps 30 a.glsl'.split(' ');

test('a saved TGA equals the window pixel for pixel, also at half the render scale', async () => {
  const flags = '--save --save-tga --save-dir shots --save-file night --scale 0.5 --bilinear'.split(' ');
  const show = await startShow({ files: { 'a.glsl': QUADRANTS }, args: ['a.glsl', ...flags] });
  await show.waitForColour(RGB.red, { x: 10, y: 10 });
  await show.until(() => finishedIn(show.dir, 'shots').length > 0);
  const shown = show.screen.capture();
  await show.stop();
  const [saved] = await decode(join(show.dir, 'shots/night_00001.tga'));
  expectQuadrants(saved, 0);
  expect(saved.data.equals(shown.data)).toBe(true);
});

test('`save` goes on after the files that are there, and again after they were moved away', async () => {
  const files = { 'a.glsl': QUADRANTS, 'frames/glisten_00041.jpg': 'precious' };
  const show = await startShow({ files, args: ['a.glsl'] });
  await show.waitForColour(RGB.red, { x: 10, y: 10 });
  async function saveSome() {
    const from = show.stderr.length;
    show.send('glisten save 1;');
    await show.until(() => finishedIn(show.dir, 'frames').length > 3);
    show.send('glisten save 0;');
    return Number(/Saved (\d+)/.exec(await show.waitForLine('Saved ', from))[1]);
  }
  const run = (first, length) =>
    Array.from({ length }, (_, n) => `glisten_${String(first + n).padStart(5, '0')}.jpg`);

  const count = await saveSome();
  expect(namesIn(show.dir, 'frames')).toEqual(run(41, count + 1));
  expect(readFileSync(join(show.dir, 'frames/glisten_00041.jpg'), 'utf8')).toBe('precious');
  expectQuadrants(await Image.read(join(show.dir, 'frames/glisten_00042.jpg')), 3);

  renameSync(join(show.dir, 'frames'), join(show.dir, 'first'));
  const more = await saveSome();
  expect(namesIn(show.dir, 'frames')).toEqual(run(1, more));
});

test('every frame from the first is saved in order, or counted as dropped', async () => {
  const cwd = tempDir({ 'a.glsl': COUNTER });
  const flags = '--headless --primary-res 1280x720 --fps 0 --save --save-tga a.glsl'.split(' ');
  const show = new Glisten(flags, { cwd });
  await show.until(() => finishedIn(cwd, 'frames').length > 40);
  const { stderr } = await show.stop('SIGINT');
  const shown = namesIn(cwd, 'frames').map((name) =>
    readFileSync(join(cwd, 'frames', name)).readUInt16BE(19),
  );
  const [, saved, dropped = 0] = /Saved (\d+) frames to [^;\n]*(?:; (\d+) dropped)?/.exec(stderr);
  expect(shown).toHaveLength(Number(saved));
  expect(shown[0]).toBe(0);
  expect(shown).toEqual([...new Set(shown)].sort((a, b) => a - b));
  expect(shown.at(-1) + 1 - shown.length).toBeLessThanOrEqual(Number(dropped));
});

test('a disk that takes no more stops the saving, not the show, and leaves no part of a file', async () => {
  const cwd = tempDir({ 'a.glsl': QUADRANTS });
  const port = await freePort();
  const show = startWithFileLimit(cwd, 5000, [
    ...HEADLESS,
    '--save',
    '--save-tga',
    '--net',
    '--port',
    `${port}`,
  ]);
  await show.waitForLine(/Saving stopped\. Cannot write .*frames/);
  expect(namesIn(cwd, 'frames')).toEqual([]);
  // A bare `save` toggles, so this also shows that the engine knew that saving was off.
  const from = show.stderr.length;
  udpSender(port)('glisten save;');
  await show.waitForLine('Saving frames', from);
});
