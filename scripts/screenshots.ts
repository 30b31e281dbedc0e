// Takes the pictures in docs/images again: `npx tsx scripts/screenshots.ts [NAME...]`, after `npm test` has set up.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import sharp from 'sharp';
import { bundled } from '../src/paths.ts';
import { stepsOf } from '../test/docs/guide.ts';
import { LAPTOP, panelUrl, startBrowser } from '../test/panel/browser.ts';
import { freePort, runOk, scoped, startShow, tempDir } from '../test/support/index.ts';

const SHOW = bundled('shaders', 'show.yaml');
const imagePath = (name: string): string => bundled('docs', 'images', name);
const glisten = (...args: string[]): Promise<string> =>
  runOk(process.execPath, [bundled('dist', 'glisten.js'), ...args]);

async function save(name: string, picture: Buffer | string): Promise<void> {
  await sharp(picture).jpeg({ quality: 82, mozjpeg: true }).toFile(imagePath(name));
}

async function still(name: string, size: string, ...args: string[]): Promise<void> {
  const out = join(tempDir(), 'still.png');
  await glisten('render', ...args, '--start', '8', '--size', size, '--supersample', '2', '--out', out);
  await save(name, out);
}

async function guideShow(): Promise<string> {
  const dir = tempDir();
  await glisten('new', dir);
  for (const { path, text } of stepsOf('docs/guide.md'))
    if (path && text) appendFileSync(join(dir, path), text);
  return join(dir, 'show.yaml');
}

const SHOTS: Record<string, () => Promise<void>> = {
  first: async () => still('first.jpg', '720x405', await guideShow()),
  code: () => still('code.jpg', '1024x576', SHOW, '--set', 'glisten/scene=2', '--fade', '0', '--show-code'),
  async show() {
    const video = join(tempDir(), 'show.y4m');
    const switches = ['--set', 'glisten/autopilot=1', '--set', 'glisten/transition=burn', '--fade', '0.8'];
    await glisten(
      'render',
      SHOW,
      ...switches,
      ...'--start 5 --duration 10 --fps 12 --size 512x288 --out'.split(' '),
      video,
    );
    await runOk('ffmpeg', [
      '-y',
      '-i',
      video,
      '-c:v',
      'libwebp_anim',
      '-quality',
      '35',
      '-loop',
      '0',
      imagePath('show.webp'),
    ]);
  },
  async panel() {
    const show = await startShow({
      size: { width: 480, height: 270 },
      args: [SHOW, '--mute', '--panel-port', String(await freePort())],
    });
    const page = await (await startBrowser()).newPage(LAPTOP);
    await page.goto((await panelUrl(show)).href);
    const isLoaded = () => [...document.images].filter((image) => image.naturalWidth).length >= 8;
    await page.waitForFunction(isLoaded, null, { timeout: 120_000 });
    // The beat takes a few bars to find.
    await sleep(6000);
    await save('panel.jpg', await page.screenshot());
    await page.getByRole('button', { name: 'Line up' }).click();
    await page.getByRole('button', { name: 'Test pattern' }).click();
    const box = await page.locator('.line-up .window').boundingBox();
    if (!box) throw new Error('The line-up has no window.');
    await page.mouse.move(box.x + box.width - 1, box.y + 1);
    await page.mouse.down();
    await page.mouse.move(box.x + 0.86 * box.width, box.y + 0.16 * box.height, { steps: 4 });
    await page.mouse.up();
    await sleep(1500);
    await save('line-up.jpg', await page.screenshot());
  },
};

const asked = process.argv.slice(2);
for (const [name, take] of Object.entries(SHOTS))
  if (asked.length === 0 || asked.includes(name)) await scoped(take);
