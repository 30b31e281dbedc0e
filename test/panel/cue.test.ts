import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  BAD,
  BLUE,
  fill,
  freePort,
  GREEN,
  isNear,
  RED,
  RGB,
  render,
  startShow,
  tempDir,
} from '../support/index.ts';
import { LAPTOP, panelUrl, startBrowser } from './browser.ts';

const TINT = fill('vec3(amount, 0.0, 1.0)', 'uniform float amount = 0.0; // 0..1');
const WIPE = 'vec4 transition(vec2 uv) { return uv.x < 0.5 ? getFromColor(uv) : getToColor(uv); }';
const SHOW = `version: 1
scenes: [{ name: one, layers: [a.glsl] }, { name: two, layers: [tint.glsl] }]
transitions: { wipe: wipe.glsl }`;

async function open(...flags) {
  const show = await startShow({
    files: { 'a.glsl': RED, 'tint.glsl': TINT, 'wipe.glsl': WIPE, 'show.yaml': SHOW },
    args: ['show.yaml', '--panel', '--panel-port', String(await freePort()), '--fps', '15', ...flags],
    input: 'open',
  });
  const page = await (await startBrowser()).newPage(LAPTOP);
  await page.goto((await panelUrl(show)).href);
  await show.waitForColour(RGB.red);
  const monitor = page.getByRole('img', { name: 'Cue monitor' });
  const centre = () =>
    monitor.evaluate((canvas) => [...canvas.getContext('2d').getImageData(40, 40, 1, 1).data].slice(0, 3));
  const waitForCue = (colour) => show.until(async () => isNear(await centre(), colour, 6));
  return { show, page, monitor, waitForCue };
}

test('held saves are on the cue monitor alone, go out through the transition, and a take has what was seen', async () => {
  const take = join(tempDir(), 'take');
  const { show, page, monitor, waitForCue } = await open('--record', take);
  await page.getByRole('button', { name: 'Hold' }).click();
  await waitForCue(RGB.red);
  show.save('a.glsl', BLUE);
  await waitForCue(RGB.blue);
  await show.waitForLine('a.glsl: held');
  await page.getByText('Held: a.glsl').waitFor();
  show.save('a.glsl', BAD);
  await show.waitForLine('a.glsl:4');
  process.kill(await show.pidOf('cue'), 'SIGKILL');
  show.save('a.glsl', GREEN);
  await waitForCue(RGB.green);
  expect(show.screen.pixel()).toEqual(RGB.red);

  show.send('glisten transition wipe; glisten fade 3;');
  await page.getByRole('button', { name: 'Send' }).click();
  await show.until(
    () => isNear(show.screen.pixel(5, 60), RGB.red) && isNear(show.screen.pixel(155, 60), RGB.green),
  );
  await show.waitForColour(RGB.green, { x: 5, y: 60 });
  await monitor.waitFor({ state: 'detached' });
  await show.stop();

  const { frames } = await render({ args: ['--replay', take, '--fps', '2', '--size', '32x32'] });
  const story = frames.map((frame) => `${frame.pixel(2, 16)} ${frame.pixel(30, 16)}`);
  expect([...new Set(story)].slice(0, 2)).toEqual(['255,0,0 255,0,0', '255,0,0 0,255,0']);
  expect(story.join(' ')).not.toContain('0,0,255');
});

test('an idle scene is previewed with its controls, and u steps a save back', async () => {
  const { show, page, waitForCue } = await open();
  await page.getByRole('combobox', { name: 'Scene on the cue monitor' }).selectOption('two');
  await waitForCue(RGB.blue);
  await page.getByRole('slider', { name: 'amount' }).press('End');
  await waitForCue([255, 0, 255]);
  expect(show.screen.pixel()).toEqual(RGB.red);
  show.send('glisten next;');
  await show.waitForColour([255, 0, 255]);

  show.save('tint.glsl', GREEN);
  await show.waitForColour(RGB.green);
  show.child.stdin.write('u');
  await show.waitForColour([255, 0, 255]);
  await show.waitForLine('tint.glsl: one version back. The file is unchanged.');
  show.save('tint.glsl', BLUE);
  await show.waitForColour(RGB.blue);
});
