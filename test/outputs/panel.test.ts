import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { fileOf } from '../document/support.ts';
import { LAPTOP, PHONE, panelUrl, startBrowser } from '../panel/browser.ts';
import { defer, fill, freePort, RED, RGB, signal, startShow, tempDir } from '../support/index.ts';

let browser: Browser;
beforeAll(async () => {
  browser = await startBrowser();
});

async function openPanel(shader: string, device, env = {}) {
  const files = { 'a.glsl': shader, 'show.yaml': 'version: 1\nlayers: [a.glsl] # the wall\n' };
  const show = await startShow({ files, env, args: ['show.yaml', '--panel-port', `${await freePort()}`] });
  const page = await browser.newPage(device);
  defer(() => page.close());
  page.setDefaultTimeout(60_000);
  await page.goto((await panelUrl(show)).href);
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  /** Where on the page a place in the window is drawn. */
  const at = async (x: number, y: number) => {
    const box = await page.locator('.line-up .window').boundingBox();
    return [box.x + x * box.width, box.y + y * box.height];
  };
  return { show, page, button, at };
}

test('the mouse and the arrow keys move a corner, the window follows, and it is written', async () => {
  const { show, page, button, at } = await openPanel(RED, LAPTOP);
  await button('Line up').click();
  await page.mouse.move(...(await at(0, 0)));
  await page.mouse.down();
  await page.mouse.move(...(await at(0.25, 0.25)));
  await show.waitForColour(RGB.black, { x: 30, y: 20 });
  await page.mouse.move(...(await at(0.8, 0.8)));
  await page.getByText("can't cross itself").waitFor();
  await page.mouse.up();
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Shift+ArrowUp');
  await page.getByText('Top left: 41, 20').waitFor();

  await button('Test pattern').click();
  await show.waitForColour([255, 80, 80], { x: 43, y: 23 });
  await button('Write corners').click();
  await show.waitForLine(/Wrote 1 slice to show.yaml/);
  const { document, text } = fileOf(readFileSync(join(show.dir, 'show.yaml')));
  const corners = document.outputs?.[0]?.slices?.[0]?.corners?.flat();
  expect(corners).toEqual([41 / 160, 20 / 120, 1, 0, 1, 1, 0, 1].map((value) => expect.closeTo(value, 2)));
  expect(text).toContain('# the wall');
  await button('Done').click();
  await show.waitForColour(RGB.red, { x: 43, y: 23 });
  expect(show.screen.pixel(30, 20)).toEqual(RGB.black);
});

test('a finger moves one too, and what was not written outlasts a crash', async () => {
  const env = { XDG_STATE_HOME: tempDir() };
  const { show, page, button, at } = await openPanel(RED, PHONE, env);
  await button('Line up').tap();
  const touch = await page.context().newCDPSession(page);
  for (const [type, place] of [
    ['touchStart', 1],
    ['touchMove', 0.8],
    ['touchMove', 0.7],
  ] as const) {
    const [x, y] = await at(place, place);
    await touch.send('Input.dispatchTouchEvent', { type, touchPoints: [{ x, y }] });
  }
  await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  await show.waitForColour(RGB.black, { x: 140, y: 105 });
  await show.until(() =>
    readdirSync(env.XDG_STATE_HOME, { recursive: true }).some((name) => `${name}`.endsWith('.json')),
  );
  signal(show.pid, 'SIGKILL');

  const again = await startShow({ env, args: ['--restore', join(show.dir, 'show.yaml')] });
  await again.waitForLine(/Got 1 slice back/);
  await again.waitForColour(RGB.red, { x: 20, y: 20 });
  await again.waitForColour(RGB.black, { x: 140, y: 105 });
});

test('the switch turns the limiter on, and the panel shows while it acts', async () => {
  // It changes with every frame, so that it flashes even where a busy machine draws few.
  const { show, page, button } = await openPanel(
    fill('vec3(m0 > 0.0 ? 1 : frame % 2)', 'uniform float m0; uniform int frame;'),
    LAPTOP,
  );
  await button('limit-flashes').click();
  await page.getByText('Limiting flashes').waitFor();
  await show.waitForColour([128, 128, 128], { tolerance: 40 });
  show.send('m0 1;');
  await page.getByText('Limiting flashes').waitFor({ state: 'detached' });
  await show.waitForColour(RGB.white, { tolerance: 0 });
});
