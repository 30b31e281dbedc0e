import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  fill,
  freePort,
  GREEN,
  RGB,
  render,
  runGlisten,
  runOk,
  startShow,
  tcpClient,
  tempDir,
} from '../support/index.ts';

test('a recording keeps up with a flood, so that a kill loses none of what was shown a moment before', async () => {
  const show = await startShow({
    files: { 'a.glsl': fill('vec3(0.0, m1, 0.0)', 'uniform float m1;') },
    args: ['--tcp', '--record', 'take', 'a.glsl'],
  });
  await show.waitForColour(RGB.black);
  (await tcpClient(show.port)).write(`${'m0 0.5;'.repeat(50_000)}m1 1;`);
  await show.waitForColour(RGB.green);
  // This second is the promise itself, and no wait for a condition.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  await show.stop('SIGKILL');
  expect(readFileSync(join(show.dir, 'take/take.jsonl'), 'utf8').split('"m0"').length - 1).toBe(50_000);
});

test('--panel-host moves the panel alone', async () => {
  const port = await freePort();
  const show = await startShow({
    files: { 'a.glsl': GREEN },
    args: ['--tcp', '--panel-host', '127.0.0.2', '--panel-port', String(port), 'a.glsl'],
  });
  const url = (await show.waitForLine(/^Panel: /)).slice('Panel: '.length);
  expect(new URL(url).hostname).toBe('127.0.0.2');
  expect((await fetch(url)).status).toBe(200);
  expect(await show.waitForLine(/listening on TCP/)).toContain(`127.0.0.1:${show.port}`);
});

test.each([
  [['render', '--audio', 'throws.bytebeat', '--frames', '1', 'a.glsl']],
  [['render', '--frames', '1', '\x1b[31m.glsl']],
  [['--\x1b[31m']],
  [['new', '\x1b[31m']],
])('no escape code reaches the terminal from %j', async (args) => {
  const cwd = tempDir({
    'a.glsl': GREEN,
    'throws.bytebeat': "// funcbeat\nthrow new Error('\\x1b[31mred');",
  });
  const { stderr } = await runGlisten(args, { cwd });
  expect(stderr).toContain('[31m');
  expect(stderr).not.toContain('\x1b');
});

test('a render analyses the sound before --start only for a picture that follows it', async () => {
  const song = join(tempDir(), 'song.wav');
  await runOk('ffmpeg', ['-f', 'lavfi', '-i', 'sine=frequency=80:duration=3', song]);
  const files = { 'deaf.glsl': GREEN, 'bass.glsl': fill('vec3(step(0.01, bass))', 'uniform float bass;') };
  const [deaf, bass] = await Promise.all(
    Object.keys(files).map((name) => render({ files, args: ['--audio', song, '--start', '2', name] })),
  );
  expect(deaf.stderr).not.toContain('Analysing');
  expect(bass.stderr).toContain('Analysing');
  expect(bass.image.centre).toEqual(RGB.white);
});
