import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { devices } from '../control/devices.ts';
import {
  BAD,
  BLUE,
  defer,
  fill,
  freePort,
  Glisten,
  GREEN,
  Image,
  isNear,
  LOOPBACK,
  RED,
  RGB,
  runOk,
  startShow,
  tempDir,
  until,
} from '../support/index.ts';
import { LAPTOP, PHONE, panelUrl, startBrowser } from './browser.ts';

const SCENES = { 'set/1 red.glsl': RED, 'set/2 green.glsl': GREEN, 'set/3 blue.glsl': BLUE };
const KNOBS = fill(
  'invert ? 1.0 - tint * gain : tint * gain',
  `uniform float gain = 1.0; // 0..2
uniform vec3 tint = vec3(1.0, 0.0, 0.0);
uniform bool invert;`,
);

let browser: Browser;
beforeAll(async () => {
  browser = await startBrowser();
});

async function openPage(url, device = LAPTOP) {
  const page = await browser.newPage(device);
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().startsWith(url.origin) || faults.push(request.url()));
  defer(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url.href);
  await page.getByText('Live', { exact: true }).waitFor();
  return page;
}

async function startWithPage(files, args, device = LAPTOP) {
  const show = await startShow({ files, args: [...args, '--panel', '--panel-port', `${await freePort()}`] });
  return { show, page: await openPage(await panelUrl(show), device) };
}

function untilShows(locator, colour) {
  return until(async () => isNear((await Image.read(await locator.screenshot())).centre, colour, 12), {
    what: `${locator} to show ${colour}`,
  });
}

const button = (page, name) => page.getByRole('button', { name, exact: true });
const pressed = (page, name) => page.getByRole('button', { name, pressed: true }).waitFor();

test('scene buttons have thumbnails, switch by pointer and key, and the preview follows', async () => {
  const { show, page } = await startWithPage(SCENES, ['--scenes', 'set', '--fade', '0']);
  const preview = page.getByRole('img', { name: 'Live preview' });
  await untilShows(preview, RGB.red);
  await untilShows(button(page, '3 blue').locator('img'), RGB.blue);
  await expect.poll(() => page.locator('header').innerText()).toMatch(/[1-9]\d* fps/);

  await button(page, '2 green').click();
  await show.waitForColour(RGB.green);
  await untilShows(preview, RGB.green);
  await pressed(page, '2 green');
  await page.keyboard.press('ArrowRight');
  await show.waitForColour(RGB.blue);
  await page.keyboard.press('1');
  await show.waitForColour(RGB.red);

  show.save('set/3 blue.glsl', fill('vec3(1.0, 1.0, 0.0)'));
  await untilShows(button(page, '3 blue').locator('img'), RGB.yellow);
  rmSync(join(show.dir, 'set/2 green.glsl'));
  await button(page, '2 green').waitFor({ state: 'detached' });
});

test('controls set uniforms, and follow OSC and FUDI', async () => {
  const osc = `${await freePort()}`;
  const { show, page } = await startWithPage({ 'a.glsl': KNOBS }, ['a.glsl', '--osc', osc]);
  const gain = page.getByRole('spinbutton', { name: 'gain' });
  await page.getByLabel('tint', { exact: true }).fill('#0000ff');
  await show.waitForColour(RGB.blue);
  await page.getByRole('switch', { name: 'invert' }).click();
  await show.waitForColour(RGB.yellow);
  await page.getByRole('slider', { name: 'gain' }).press('Home');
  await show.waitForColour(RGB.white);
  await gain.fill('0.5');
  await gain.press('Enter');
  await show.waitForColour([255, 255, 128]);

  await runOk('oscsend', [LOOPBACK, osc, '/gain', 'f', '1.5']);
  await expect.poll(() => gain.inputValue()).toBe('1.5');
  show.send('tint 0 1 0; invert 0;');
  await expect.poll(() => page.getByLabel('tint', { exact: true }).inputValue()).toBe('#00ff00');
  await page.getByRole('switch', { checked: false }).waitFor();
  await button(page, 'Reset tint').click();
  await show.waitForColour(RGB.red);
});

test('on a phone all fits the width, and works by touch', async () => {
  const files = { ...SCENES, [`set/0 ${'long'.repeat(30)}.glsl`]: KNOBS };
  const { show, page } = await startWithPage(files, ['--scenes', 'set', '--fade', '0'], PHONE);
  const slider = page.getByRole('slider', { name: 'gain' });
  await slider.tap({ position: { x: 1, y: 20 } });
  await show.waitForColour(RGB.black);
  await button(page, '2 green').tap();
  await show.waitForColour(RGB.green);
  await button(page, 'Blackout').tap();
  await show.waitForColour(RGB.black);
  await pressed(page, 'Blackout');

  const overflow = (element) => element.scrollWidth - element.clientWidth;
  expect(await page.locator('html').evaluate(overflow)).toBe(0);
  expect(await page.locator('.desk').evaluate(overflow)).toBe(0);
  for (const each of await page.getByRole('button').all()) {
    expect((await each.boundingBox()).height).toBeGreaterThanOrEqual(44);
  }
});

test('a switch can wait for the bar; fade, tempo and save reach the show', async () => {
  const { show, page } = await startWithPage(SCENES, ['--scenes', 'set', '--fade', '3', '--bpm', '1']);
  const type = async (name, value) => {
    await page.getByRole('spinbutton', { name }).fill(value);
    await page.keyboard.press('Enter');
  };
  await show.waitForColour(RGB.red);
  await type('Fade in seconds', '0');
  await button(page, 'bar').click();
  await button(page, '2 green').click();
  await button(page, '2 green').getByText('next').waitFor();
  expect(show.screen.pixel()).toEqual(RGB.red);
  await type('Tempo', '300');
  await show.waitForColour(RGB.green);

  await page.keyboard.press('s');
  await pressed(page, 'Save');
  await until(() => readdirSync(show.dir, { recursive: true }).some((name) => name.endsWith('.jpg')));
});

test('the meters move with the sound, and taps start the beat', async () => {
  const files = { 'a.glsl': RED, 'saw.bytebeat': 't*3' };
  const { page } = await startWithPage(files, ['a.glsl', '--audio', 'saw.bytebeat', '--mute']);
  await button(page, 'Blackout').click();
  await until(async () => (await page.locator('[data-name=level] i').boundingBox())?.width > 10);
  await until(
    async () => {
      await page.keyboard.press('Space');
      return Number(await page.getByRole('spinbutton', { name: 'Tempo' }).inputValue()) > 0;
    },
    { intervalMs: 300 },
  );
  await page.locator('.beats .lit').waitFor();
  await pressed(page, 'Blackout');
});

test('errors come with their lines and go when mended; names and source stay text', async () => {
  const name = '<img src=x onerror=alert(1)>';
  const file = `set/${name}.glsl`;
  const { show, page } = await startWithPage({ [file]: RED }, ['--scenes', 'set']);
  await show.waitForColour(RGB.red);
  show.save(file, BAD.replace('}', '} // <script>alert(2)</script>'));
  const errors = page.getByRole('region', { name: 'Errors' });
  await expect.poll(() => errors.textContent()).toContain(`${file}:4`);
  expect(await errors.locator('.guilty').first().textContent()).toContain('<script>alert(2)</script>');
  expect(await button(page, name).innerText()).toContain(name);
  expect(await page.locator('body script, img[onerror]').count()).toBe(0);
  expect(show.screen.pixel()).toEqual(RGB.red);
  show.save(file, GREEN);
  await errors.waitFor({ state: 'hidden' });
});

const SHOW = {
  ...SCENES,
  'knobs.glsl': KNOBS,
  'wipe.glsl': 'vec4 transition(vec2 uv) { return max(getFromColor(uv) * progress, vec4(1, 1, 0, 1)); }',
  'show.yaml':
    'version: 1\nscenes: set\nlayers: [{ file: knobs.glsl, enabled: false }]\ntransitions: { wipe: wipe.glsl }\n',
};

async function typeIn(page, name, value) {
  await page.getByRole('spinbutton', { name, exact: true }).fill(value);
  await page.keyboard.press('Enter');
}

test('a layer strip, master, freeze, presets, the transition menu and Write', async () => {
  const { show, page } = await startWithPage(SHOW, ['show.yaml']);
  await button(page, '3 blue').click();
  await show.waitForColour(RGB.blue);
  await page.getByRole('switch', { name: 'knobs enabled' }).click();
  await show.waitForColour(RGB.red);
  await page.getByLabel('knobs blend').selectOption('add');
  await typeIn(page, 'knobs opacity', '0.5');
  await show.waitForColour([128, 0, 255]);
  await page.getByLabel('Preset name').fill('my look');
  await button(page, 'Store').click();
  await pressed(page, 'my look');

  await button(page, 'freeze').click();
  await page.getByRole('switch', { name: 'knobs enabled' }).click();
  await typeIn(page, 'master', '0.5');
  await show.waitForColour([64, 0, 128]);
  await button(page, 'freeze').click();
  await show.waitForColour([0, 0, 128]);
  await button(page, 'my look').click();
  await show.waitForColour([128, 0, 255]);

  await page.getByLabel('Transition').selectOption('wipe');
  await typeIn(page, 'Fade in seconds', '600');
  await button(page, 'the next scene').click();
  await show.waitForColour(RGB.yellow);
  await page.getByLabel('Autopilot').selectOption('64 bars');
  await button(page, 'Write show').click();
  await page.getByText('and 1 preset to show.yaml').waitFor();
  expect(readFileSync(join(show.dir, 'show.yaml'), 'utf8')).toMatch(
    /autopilot: 64[\s\S]*transition: wipe[\s\S]*my look:/,
  );
});

test('two taps on a phone make a uniform follow the sound, and the binding can be shaped and deleted', async () => {
  const files = { 'a.glsl': KNOBS.replace('1.0; // 0..2', '0.0; // 0..2'), 'saw.bytebeat': 't*3' };
  const { show, page } = await startWithPage(files, ['a.glsl', '--audio', 'saw.bytebeat', '--mute'], PHONE);
  await show.waitForColour(RGB.black);
  await button(page, 'Bind gain').click();
  await button(page, 'level').click();
  await show.until(() => show.screen.pixel()[0] > 100);
  await typeIn(page, 'level from', '0.25');
  await expect.poll(() => page.getByRole('spinbutton', { name: 'level from' }).inputValue()).toBe('0.25');
  await typeIn(page, 'level to', '0.25');
  await show.waitForColour([64, 0, 0]);
  expect(await page.getByRole('spinbutton', { name: 'gain', exact: true }).inputValue()).toBe('0');
  const sheet = page.getByRole('region', { name: 'Binding', exact: true });
  expect(await sheet.evaluate((element) => element.scrollWidth - element.clientWidth)).toBe(0);
  await button(page, 'Delete level').click();
  await show.waitForColour(RGB.black);
});

test('Learn picks a scene for a pad and a slider for an encoder, and moves neither', async () => {
  const midi = devices('desk');
  const args = ['show.yaml', '--midi', '--panel-port', '0'];
  const show = await startShow({ files: SHOW, args, env: midi.env });
  const page = await openPage(await panelUrl(show));
  await show.waitForLine('listening to desk');
  await button(page, 'Learn').click();
  await button(page, '2 green').click();
  await button(page, 'Move a knob…').waitFor();
  midi.send('desk', [0x90, 36, 100]);
  await button(page, 'Delete note 36').waitFor();
  await page.locator('[data-address=master]').click();
  await button(page, 'Move a knob…').waitFor();
  midi.send('desk', [0xb0, 16, 65]);
  await page.getByLabel('cc16 mode').selectOption('encoder 65/63');
  await page.keyboard.press('Tab');
  await button(page, 'Learn').click();
  await button(page, 'Write show').click();
  await page.getByText('Wrote 2 bindings to').waitFor();
  expect(show.screen.pixel()).toEqual(RGB.red);
  midi.send('desk', [0x90, 36, 100]);
  midi.send('desk', [0xb0, 16, 0]);
  await show.waitForColour([0, 126, 0]);
});

/** Stands for the Wi-Fi between a phone and the show. */
async function startRelay(port) {
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(port, LOOPBACK);
    for (const socket of [near, far]) sockets.push(socket.on('error', () => near.destroy()));
    near.pipe(far).pipe(near);
  }).listen(await freePort(), LOOPBACK);
  await once(server, 'listening');
  const cut = () => sockets.map((socket) => socket.destroy());
  defer(() => server.close() && cut());
  return { port: server.address().port, cut, stall: () => sockets.map((socket) => socket.unpipe()) };
}

test('the page reconnects after a cut or a stall, and says when the show is a new one', async () => {
  const port = await freePort();
  const cwd = tempDir({ 'a.glsl': RED });
  const args = [
    'a.glsl',
    '--headless',
    '--primary-res',
    '64x48',
    '--fps',
    '20',
    '--panel',
    '--panel-port',
    `${port}`,
  ];
  const show = new Glisten(args, { cwd });
  const url = await panelUrl(show);
  const relay = await startRelay(port);
  url.port = `${relay.port}`;
  const page = await openPage(url);
  await untilShows(page.getByRole('img', { name: 'Live preview' }), RGB.red);

  for (const fault of [relay.cut, relay.stall]) {
    const reopened = page.waitForEvent('websocket');
    fault();
    await (await reopened).waitForEvent('framereceived');
    await page.getByText('Live', { exact: true }).waitFor();
  }
  await button(page, 'Blackout').click();
  await pressed(page, 'Blackout');

  expect((await show.stop()).code).toBe(0);
  await page.getByText('Connecting').waitFor();
  new Glisten(args, { cwd });
  await page.getByText('open the new address').waitFor();
});
