import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { BAD, descendants, fill, GLISTEN, Image, RED, run, tempDir } from '../support/index.ts';
import {
  COUNTER,
  decode,
  finishedIn,
  frameOf,
  makeClick,
  namesIn,
  probe,
  renderOk,
  startRender,
  startWithFileLimit,
} from './support.ts';

const NOISE = fill('fract(sin(gl_FragCoord.xyx * gl_FragCoord.yxx + time) * 4375.5)', 'uniform float time;');
const ENDLESS = '--size 64x64 --frames 1000000';

/** Exit code 1 and a message, with no stack trace. */
function expectFailure({ code, stderr }, message: RegExp) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code).toBe(1);
}

/** Starts a long video, and waits until ffmpeg has written some of it. */
async function startVideo(dir: string, ...flags: string[]) {
  const job = startRender(dir, `a.glsl ${ENDLESS} --out out/clip.mp4`, ...flags);
  await job.until(() => namesIn(dir, 'out').some((name) => statSync(join(dir, 'out', name)).size > 1000));
  return job;
}

test.each([
  ['--out a.bmp --frames 1', /known format/],
  ['--out a.mp4 --size 33x32 --frames 1', /even width and height.*--size 34x32/],
  ['--out a.png --frames 2', /names one picture/],
  ['--out %d.png', /Say how long/],
  ['--frames 5 --range 6-7', /only 5 frames/],
  ['--range 7-6', /--range/],
  ['--frames 1 --fps 0', /--fps/],
  ['--frames 1 --duration 1', /--frames.*--duration|--duration.*--frames/],
  ['--frames 1 --out a.mp4 --resume', /--resume.*frames/],
])('%s is refused before any work', async (flags, message) => {
  const dir = tempDir({ 'a.glsl': RED });
  const { code, stderr } = await startRender(dir, `a.glsl ${flags}`).ended;
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
  expect(namesIn(dir)).toEqual(['a.glsl']);
});

test.each([
  ['f_%d.png', 'f_2.png'],
  ['clip.mp4', 'clip.mp4'],
])('--out %s replaces %s only with --overwrite', async (out, existing) => {
  const dir = tempDir({ 'a.glsl': RED, [existing]: 'precious' });
  const command = `a.glsl --size 16x16 --frames 2 --out ${out}`;
  expectFailure(await startRender(dir, command).ended, /exists already.*--overwrite/);
  expect(namesIn(dir)).toEqual(['a.glsl', existing]);
  expect(readFileSync(join(dir, existing), 'utf8')).toBe('precious');
  await renderOk(dir, command, '--overwrite');
  expect((await decode(join(dir, existing)))[0].centre[0]).toBeGreaterThan(250);
});

test('Ctrl-C leaves whole frames, and --resume adds just the missing ones', async () => {
  const dir = tempDir({ 'a.glsl': COUNTER });
  const job = startRender(dir, `a.glsl ${ENDLESS} --jobs 2 --out out/%06d.png`);
  await job.until(() => finishedIn(dir, 'out').length > 5);
  process.kill(-job.pid, 'SIGINT');
  expectFailure(await job.ended, /Stopped.*--resume/);
  const numbers = () =>
    Promise.all(namesIn(dir, 'out').map((name) => Image.read(join(dir, 'out', name)).then(frameOf)));
  const before = await numbers();
  expect(before).toEqual([...before.keys()]);

  rmSync(join(dir, 'out/000002.png'));
  writeFileSync(join(dir, 'out/000004.png'), '');
  const kept = statSync(join(dir, 'out/000003.png'));
  const resume = `a.glsl --frames ${before.length + 3} --out out/%06d.png --resume --size`;
  expectFailure(await startRender(dir, resume, '32x32').ended, /is 64x64, but this render is 32x32/);
  await renderOk(dir, resume, '64x64');
  expect(await numbers()).toEqual([...Array(before.length + 3).keys()]);
  expect(statSync(join(dir, 'out/000003.png'))).toMatchObject({ ino: kept.ino, mtimeMs: kept.mtimeMs });
});

test.each(['SIGINT', 'SIGTERM'])(
  '%s leaves a video that plays, with its sound cut to match',
  async (signal) => {
    const dir = tempDir({ 'a.glsl': NOISE });
    await makeClick(join(dir, 'click.wav'), 0.1, 1);
    const job = await startVideo(dir, '--audio', 'click.wav');
    process.kill(-job.pid, signal);
    const outcome = await job.ended;
    expect(namesIn(dir, 'out')).toEqual(['clip.mp4']);
    const { video, audio } = await probe(join(dir, 'out/clip.mp4'));
    expectFailure(outcome, new RegExp(`Stopped after ${video.nb_read_frames} of`));
    expect(Math.abs(audio.duration - video.duration)).toBeLessThan(0.1);
  },
);

test('a file that takes the name during the render is not replaced, and the video is kept', async () => {
  const dir = tempDir({ 'a.glsl': NOISE });
  const job = await startVideo(dir);
  writeFileSync(join(dir, 'out/clip.mp4'), 'precious');
  const outcome = await job.stop('SIGINT');
  expectFailure(outcome, /exists already.* The video is in/);
  expect(readFileSync(join(dir, 'out/clip.mp4'), 'utf8')).toBe('precious');
  expect((await probe(/is in (.*)\.$/m.exec(outcome.stderr)[1])).video.codec_name).toBe('h264');
});

test('a second Ctrl-C does not wait for a worker that is stuck', async () => {
  const dir = tempDir({ 'a.glsl': NOISE });
  const job = await startVideo(dir);
  process.kill(await job.pidOf('worker'), 'SIGSTOP');
  await job.until(() => !job.running || !job.child.kill('SIGINT'), { intervalMs: 200 });
  expectFailure(await job.ended, /Stopped/);
  expect(namesIn(dir, 'out')).toEqual([]);
});

test('a broken shader is an error at its line, and writes nothing', async () => {
  const dir = tempDir({ 'a.glsl': RED, 'b.glsl': BAD });
  expectFailure(await startRender(dir, 'a.glsl b.glsl --frames 1 --out clip.mp4').ended, /b\.glsl:4:/);
  expect(namesIn(dir)).toEqual(['a.glsl', 'b.glsl']);
});

test.each(['%d.tga', 'clip.mov'])(
  'a disk that takes no more fails %s, and leaves no part of it',
  async (out) => {
    const dir = tempDir({ 'a.glsl': NOISE });
    const job = startWithFileLimit(dir, 10_000, `render a.glsl ${ENDLESS} --out out/${out}`.split(' '));
    expectFailure(await job.ended, /Cannot write .*\/out\b.*: the file is larger/);
    expect(namesIn(dir, 'out')).toEqual([]);
  },
);

test('a full disk behind standard output is named as the cause', async () => {
  const command = [process.execPath, GLISTEN, ...'render a.glsl --size 16x16 --frames 2 --out -'.split(' ')];
  const cwd = tempDir({ 'a.glsl': RED });
  expectFailure(
    await run('sh', ['-c', 'exec "$@" > /dev/full', 'sh', ...command], { cwd }),
    /the disk is full/,
  );
});

test.each([
  ['ffmpeg', ([program]) => basename(program) === 'ffmpeg', /ffmpeg was ended by SIGKILL/],
  ['worker', (args) => args.includes('worker'), /worker was killed/],
])('a dead %s is an error, and leaves nothing behind', async (_, matches, message) => {
  const dir = tempDir({ 'a.glsl': NOISE });
  const job = await startVideo(dir);
  process.kill(descendants(job.pid).find(({ args }) => matches(args)).pid, 'SIGKILL');
  expectFailure(await job.ended, message);
  expect(namesIn(dir, 'out')).toEqual([]);
});
