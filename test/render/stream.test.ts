import { once } from 'node:events';
import { statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { streamSink } from '../../src/media/output/stream-sink.ts';
import {
  defer,
  fill,
  findWindow,
  freePort,
  Glisten,
  LOOPBACK,
  RED,
  RGB,
  runGlisten,
  runOk,
  startShow,
  tempDir,
  until,
  xdotool,
} from '../support/index.ts';
import { decode, expectQuadrants, namesIn, probe, QUADRANTS } from './support.ts';

const NOISE = fill('fract(sin(gl_FragCoord.xyx * gl_FragCoord.yxx + time) * 4375.5)', 'uniform float time;');

function startStream(target: string, shader = QUADRANTS, size = '64x48') {
  const cwd = tempDir({ 'a.glsl': shader });
  const flags = ['--headless', '--debug', '--fps', '30', '--primary-res', size, '--stream', target];
  return { cwd, show: new Glisten([...flags, 'a.glsl'], { cwd }) };
}

async function listen(port: number, onConnection) {
  const server = createServer((socket) => {
    defer(() => socket.destroy());
    onConnection(socket.on('error', () => {}));
  }).listen(port, LOOPBACK);
  defer(() => server.close());
  await once(server, 'listening');
}

const hasData = (path) => statSync(path, { throwIfNoEntry: false })?.size > 2000;

test.each(['set.mp4', 'set.webm'])('%s gets every frame that was sent, at an even size', async (name) => {
  const { cwd, show } = startStream(name, QUADRANTS, '65x47');
  await show.until(() => hasData(join(cwd, name)));
  const { stderr } = await show.stop('SIGINT');
  const frames = await decode(join(cwd, name));
  expect(stderr).toContain(`Streamed ${frames.length} frames`);
  expect((await probe(join(cwd, name))).video).toMatchObject({ width: 66, height: 48, color_space: 'bt709' });
  expectQuadrants(frames.at(-1), 6);
});

test('a window that changes shape is fitted into the stream between black bars', async () => {
  const args = 'a.glsl --primary-res 64x64 --stream set.ts'.split(' ');
  const show = await startShow({ files: { 'a.glsl': RED }, args });
  const path = join(show.dir, 'set.ts');
  await show.until(() => hasData(path));
  const { id, x, y } = await findWindow(show.screen);
  await xdotool(show.screen, 'windowsize', id, 64, 32);
  await show.waitForColour(RGB.white, { x: x + 32, y: y + 48 });
  // Far more than the frames that were on their way.
  const { size } = statSync(path);
  await show.until(() => statSync(path).size > size + 10_000);
  await show.stop();
  const last = (await decode(path)).at(-1);
  const reds = [4, 32, 60].map((row) => Math.round(last.pixel(32, row)[0] / 255));
  expect([last.width, last.height, reds]).toEqual([64, 64, [0, 1, 0]]);
});

test('frames keep their times across a gap', async () => {
  const path = join(tempDir(), 'set.mp4');
  const size = { width: 16, height: 16 };
  const sink = await streamSink({ kind: 'file', path, container: 'mp4' }, size, 25);
  for (const tick of [0, 1, 5, 50]) await sink.write({ ...size, bytes: Buffer.alloc(16 * 16 * 3) }, tick);
  await until(() => statSync(path).size > 0);
  await sink.close(true);
  const args = ['-v', 'error', '-show_entries', 'packet=pts_time', '-of', 'csv=p=0', path];
  expect((await runOk('ffprobe', args)).trim().split('\n').map(Number)).toEqual([0, 0.04, 0.2, 2]);
});

test('a stage that dies leaves a file that plays, and the stream goes on in a second one', async () => {
  const { cwd, show } = startStream('set.mp4');
  await show.until(() => hasData(join(cwd, 'set.mp4')));
  process.kill(await show.pidOf('stage'), 'SIGKILL');
  await show.until(() => hasData(join(cwd, 'set-2.mp4')));
  await show.stop();
  for (const name of ['set.mp4', 'set-2.mp4']) expectQuadrants((await decode(join(cwd, name)))[0], 6);
});

test('a receiver that starts late gets the picture, and the rest of its URL stays off the terminal', async () => {
  const port = await freePort();
  const { cwd, show } = startStream(`tcp://${LOOPBACK}:${port}/secret-key`);
  await show.waitForLine(/nothing is listening.*keeps trying/);
  const chunks = [];
  let ended: Promise<unknown>;
  await listen(port, (socket) => {
    ended = once(socket, 'close');
    socket.on('data', (chunk) => chunks.push(chunk));
  });
  await show.until(() => chunks.length > 10);
  const { stderr } = await show.stop();
  await ended;
  writeFileSync(join(cwd, 'received.ts'), Buffer.concat(chunks));
  expectQuadrants((await decode(join(cwd, 'received.ts')))[0], 6);
  expect(stderr).not.toContain('secret-key');
});

test('a receiver that stops reading costs frames of the stream, and holds up neither the show nor its end', async () => {
  const port = await freePort();
  await listen(port, (socket) => socket.pause());
  const { show } = startStream(`tcp://${LOOPBACK}:${port}`, NOISE, '640x480');
  await show.waitForLine(/The stream cannot keep up: \d+ frames? dropped/);
  const { draws } = await show.nextStats();
  await show.until(async () => (await show.nextStats()).draws > draws + 30);
  const { code, stderr } = await show.stop();
  expect(Number(/Streamed .*; (\d+) dropped/.exec(stderr)[1])).toBeGreaterThan(0);
  expect(code).toBe(0);
});

test('a stream that never reached a receiver is not reported as done', async () => {
  const { show } = startStream(`tcp://${LOOPBACK}:${await freePort()}`);
  await show.waitForLine(/nothing is listening/);
  const { stderr } = await show.stop();
  expect(stderr).toMatch(/The stream failed\..*nothing is listening/);
  expect(stderr).not.toContain('Streamed');
});

test('a receiver that accepts and never answers is a failure too', async () => {
  const port = await freePort();
  await listen(port, (socket) => socket.pause());
  const size = { width: 16, height: 16 };
  const target = { kind: 'url', url: `rtmp://${LOOPBACK}:${port}/live/key`, container: 'flv' };
  const sink = await streamSink(target, size, 25);
  await sink.write({ ...size, bytes: Buffer.alloc(16 * 16 * 3) }, 0);
  await expect(sink.close(true)).rejects.toThrow(/never answered/);
});

test('so is a file whose frames fitted into the pipe before ffmpeg gave up', async () => {
  const size = { width: 16, height: 16 };
  const sink = await streamSink({ kind: 'file', path: join(tempDir(), 'a.gif'), container: 'gif' }, size, 25);
  await sink.write({ ...size, bytes: Buffer.alloc(16 * 16 * 3) }, 0).catch(() => {});
  await expect(sink.close(true)).rejects.toThrow(/Cannot write.*GIF/i);
});

test.each([
  ['old.mp4', 1, /exists already/],
  ['set.txt', 2, /not a video device, a URL, or a file/],
  ['file:///set.mp4', 2, /cannot send to file/],
])('--stream %s is refused at the start', async (target, exitCode, message) => {
  const cwd = tempDir({ 'a.glsl': QUADRANTS, 'old.mp4': 'precious' });
  const { code, stderr } = await runGlisten(['--headless', '--stream', target, 'a.glsl'], { cwd });
  expect(stderr).toMatch(message);
  expect(code).toBe(exitCode);
  expect(namesIn(cwd)).toEqual(['a.glsl', 'old.mp4']);
});
