import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fill, findWindow, Image, RGB, startShow, xdotool } from '../support/index.ts';
import { INPUTS, SHOW_RESOLUTION } from './support/shaders.ts';

test.each([
  ['0.5', [50, 30, 0]],
  ['2', [200, 120, 0]],
])('--scale %s draws at that size and fills the window', async (scale, colour) => {
  const show = await startShow({
    files: { 'a.glsl': SHOW_RESOLUTION },
    args: ['--scale', scale, 'a.glsl'],
    size: { width: 100, height: 60 },
  });
  await show.waitForColour(colour);
  await expect.poll(() => show.screen.capture().colours()).toEqual([colour]);
});

test('a step of the scale carries the feedback over, and saved frames keep their size', async () => {
  // While m0 is on, the top half is painted red. After that only the backbuffer keeps it.
  const shader = fill(
    'vec3(max(texture(backbuffer, uv).r, m0 * step(0.5, uv.y)), 1.0 - m0, resolution.x / 255.0)',
    `${INPUTS}\nuniform float m0;`,
  );
  const show = await startShow({
    files: { 'a.glsl': shader },
    args: ['--backbuffer', '--set', 'm0=1', '--save', '--save-dir', 'out', 'a.glsl'],
  });
  await show.waitForColour([255, 0, 160], { y: 10 });
  show.send('m0 0;');
  await show.waitForColour([255, 255, 160], { y: 10 });
  await xdotool(show.screen, 'windowfocus', '--sync', (await findWindow(show.screen)).id, 'type', '[[');
  await show.until(() => show.screen.pixel()[2] < 160);
  expect(show.screen.pixel(80, 10).slice(0, 2)).toEqual([255, 255]);
  expect(show.screen.pixel(80, 110).slice(0, 2)).toEqual([0, 255]);

  // A busy machine drops frames, so the newest that is saved may still be from before the step.
  const newest = () => Image.read(join(show.dir, 'out', readdirSync(join(show.dir, 'out')).sort().at(-1)));
  await expect.poll(async () => (await newest()).centre[2]).toBeLessThan(150);
  await show.stop();
  const last = await newest();
  expect(last).toMatchObject({ width: 160, height: 120 });
  expect(last.centre[2]).toBeLessThan(150);
});

test('--scale auto lowers the scale under load, and raises it again afterwards', async () => {
  // m0 is the work per pixel, and green is the share of the full width.
  const shader = fill(
    'vec3(work(), resolution.x / 320.0, 0.0)',
    `uniform vec2 resolution; uniform float m0, time;
    float work() {
      float x = gl_FragCoord.x + time;
      for (float i = 0.0; i < m0; i++) x = sin(x * 1.7 + gl_FragCoord.y);
      return step(1e9, x);
    }`,
  );
  const show = await startShow({
    files: { 'a.glsl': shader },
    args: ['--scale', 'auto', '--fps', '5', 'a.glsl'],
    size: { width: 320, height: 240 },
  });
  await show.waitForColour(RGB.green);
  let work = 500;
  // How much work is too much depends on the machine.
  await show.until(
    () => {
      work = Math.min(work * 1.2, 60_000);
      show.send(`m0 ${work};`);
      return show.screen.pixel()[1] < 230;
    },
    { intervalMs: 500 },
  );
  show.send('m0 0;');
  await show.waitForColour(RGB.green);
});
