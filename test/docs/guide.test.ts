import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { Pulse } from '../audio/support/pulse.ts';
import { freePort, Glisten, render, runGlisten, runOk, Screen, tempDir } from '../support/index.ts';
import { stepsOf } from './guide.ts';

test("the guide's steps work, one after another", { timeout: 400_000 }, async () => {
  const screen = await Screen.open({ width: 160, height: 120 });
  const pulse = new Pulse();
  await pulse.start('room');
  const env = { ...screen.env, ...pulse.env };
  const port = String(await freePort());
  let cwd = tempDir();
  let show: Glisten | undefined;
  const isSun = () =>
    screen
      .capture()
      .colours()
      .every(([red, , blue]) => red >= blue - 8);

  async function quit() {
    if (!show) return;
    show.child.stdin.write('q');
    await expect.poll(() => show.running).toBe(false);
    const { code, stderr } = await show.stop();
    expect([code, stderr]).toEqual([
      0,
      expect.not.stringMatching(/\.(glsl|yaml):\d|no address|no transition|uses no/),
    ]);
    await expect.poll(() => screen.capture().colours()).toHaveLength(1);
    show = undefined;
  }

  async function play(args) {
    // Only the ports, the size and the rate differ from the page.
    const added = [
      ...(args.includes('--net') ? ['--port', port] : []),
      ...(args.includes('--panel') ? ['--panel-port', String(await freePort())] : []),
      ...[
        '--fps',
        '10',
        '--size',
        '160x120',
        ...(args.includes('--secondary-fs') ? [] : ['--primary-res', '160x120']),
      ],
    ];
    show = new Glisten([...args, ...added], { cwd, env, input: 'open' });
    await show.until(() => screen.capture().colours().length > 50);
    if (args.includes('--record')) await show.until(() => existsSync(join(cwd, 'friday', 'audio.wav')));
  }

  for (const { command = '', path, text } of stepsOf('docs/guide.md')) {
    const [program, ...args] = command.split(' ');
    if (path) appendFileSync(join(cwd, path), text);
    else if (program === 'cd') cwd = join(cwd, args[0]);
    else if (program === 'echo') {
      const [, message, to] = /^echo "(.*)" \| pdsend 6666 (.*)$/.exec(command);
      expect(isSun()).toBe(false);
      await runOk('pdsend', [port, ...to.split(' ')], { input: `${message}\n` });
      await show.until(isSun);
    } else {
      expect(program).toBe('glisten');
      await quit();
      if (args[0] === 'show.yaml') await play(args);
      else {
        const small = args[0] === 'render' ? ['--size', '64x36', '--fps', '10'] : [];
        expect(await runGlisten([...args, ...small], { cwd, env })).toMatchObject({ code: 0 });
      }
    }
  }
  const streams = await runOk(
    'ffprobe',
    ['-v', 'error', '-show_entries', 'stream=codec_type', 'friday.mp4'],
    { cwd },
  );
  expect(streams.match(/video|audio/g).sort()).toEqual(['audio', 'video']);
  expect(await runGlisten(['check', 'show.yaml'], { cwd })).toMatchObject({ code: 0 });
});

test("the README's shader moves with the music", async () => {
  const [{ text }] = stepsOf('README.md').filter(({ path }) => path);
  const draw = (...flags) =>
    render({ files: { 'a.glsl': text }, args: ['a.glsl', '--start', '1', ...flags] });
  const [silent, heard] = [await draw(), await draw('--audio', bundled('shaders', 'tune.bytebeat'))];
  expect(silent.image.colours().length).toBeGreaterThan(20);
  expect(heard.image.data.equals(silent.image.data)).toBe(false);
});

test('every link of the manual leads to a file, and to a heading in it', () => {
  const pages = ['README.md', ...readdirSync(bundled('docs')).map((name) => `docs/${name}`)].filter((name) =>
    name.endsWith('.md'),
  );
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...readFileSync(bundled(page), 'utf8').matchAll(/]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, file, anchor]) => {
        const path = file ? join(dirname(bundled(page)), file) : bundled(page);
        return existsSync(path) && (!anchor || anchorsOf(path).includes(anchor)) ? [] : `${page} ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
