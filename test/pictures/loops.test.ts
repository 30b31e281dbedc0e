import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { openPicture } from '../../src/media/input/open.ts';
import { findProgram } from '../../src/system/programs.ts';
import { defer, descendants, runOk, tempDir, until } from '../support/index.ts';
import { fakeProgram, numberedVideo, numberOf, open, rgbAt } from './rigs.ts';

const H264 = ['-c:v', 'libx264', '-pix_fmt', 'yuv420p', '-qp', '4', '-g', '10', '-sc_threshold', '0'];
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, at) => from + at);

afterEach(() => vi.unstubAllEnvs());

/** A live source whose playhead moves on by one picture each time that the one before has been shown. */
function stepped(path: string, allowance = 2 ** 24) {
  const warnings: string[] = [];
  const context = {
    maxSide: 4096,
    live: true,
    warn: (text) => warnings.push(text),
    allowance: () => allowance,
  };
  const source = openPicture({ kind: 'file', path }, context);
  defer(() => source.close());
  const numberIn = ({ pixels }) => numberOf([0, ((pixels[0] - 16) * 255) / 219, 0]);
  const takeAt = (seconds: number, rate: number, idle = false) => {
    source.follow({ seconds, rate, idle });
    const picture = idle ? undefined : source.take();
    return picture && numberIn(picture);
  };
  const waitFor = (number: number, seconds: number, rate = 0.001) =>
    until(() => takeAt(seconds, rate) === number, { what: () => `picture ${number}; ${warnings}` });
  const decoders = () => descendants(process.pid).filter(({ args }) => args.includes(`file:${path}`));
  return { source, warnings, takeAt, waitFor, decoders };
}

/** Each makes a clip at 10 pictures a second as people do, and gives the pictures of its loop. */
const CLIPS: Record<string, (path: string, whole: string) => Promise<number[]>> = {
  'one key frame.ts': async (path) =>
    numberedVideo(path, 12, '10', [...H264, '-g', '99']).then(() => range(0, 12)),
  'cut between key frames.ts': async (path) => {
    const bytes = readFileSync(await numberedVideo(path, 30, '10', H264));
    writeFileSync(path, bytes.subarray(188 * Math.floor(bytes.length / 188 / 5)));
    return range(10, 30);
  },
  'joined.ts': async (path) => {
    const bytes = readFileSync(await numberedVideo(path, 10, '10', H264));
    const other = await numberedVideo(`${path}.ts`, 4, '10', H264);
    writeFileSync(path, Buffer.concat([bytes, readFileSync(other)]));
    return [...range(0, 10), ...range(0, 4)];
  },
  'cut with an edit list.mp4': (path, whole) =>
    runOk('ffmpeg', ['-ss', '1.5', '-i', whole, '-c', 'copy', path]).then(() => range(15, 30)),
  'cut.mkv': (path, whole) =>
    runOk('ffmpeg', ['-ss', '1.5', '-i', whole, '-c', 'copy', path]).then(() => range(10, 30)),
  'very short.mp4': (path) => numberedVideo(path, 3, '10', H264).then(() => range(0, 3)),
};

test.for(Object.entries(CLIPS))('%s loops whole, live as in a render', async ([name, make]) => {
  const dir = tempDir();
  const whole = /^cut( with|\.)/.test(name)
    ? await numberedVideo(join(dir, 'whole.mp4'), 30, '10', H264)
    : '';
  const path = join(dir, name);
  const loop = await make(path, whole);
  const expected = [...loop, ...loop, loop[0]];

  const { source, warnings } = open({ kind: 'file', path }, { live: false });
  const rendered = [];
  for (const index of expected.keys()) {
    await source.seek(index / 10);
    const picture = source.take();
    rendered.push(picture && numberOf(rgbAt(picture)));
  }
  expect(rendered).toEqual(expected);

  const live = stepped(path);
  for (const [index, number] of expected.entries()) await live.waitFor(number, index / 10);
  expect([...warnings, ...live.warnings]).toEqual([]);
});

test('the first picture of the next lap is there before the seam', async () => {
  const { waitFor, takeAt, decoders } = stepped(
    await numberedVideo(join(tempDir(), 'a.ts'), 20, '10', ['-s', '640x480', ...H264]),
  );
  await waitFor(10, 1);
  await until(() => [takeAt(1.2, 1), decoders().length][1] === 2);
  await waitFor(19, 1.9);
  // One run has ended, and the other is held up only once it has filled the ring.
  await until(() => [takeAt(1.9, 0.001), takeAt(2, 0.001) === 0 && takeAt(1.9, 0.001) === 19][1]);
});

test('while idle it runs no ffmpeg, keeps to its allowance, and has its first pictures at once', async () => {
  const path = await numberedVideo(join(tempDir(), 'a.mp4'), 50, '25', ['-s', '640x480', ...H264]);
  const pictureBytes = 640 * 480 * 1.5;
  const { source, takeAt, decoders } = stepped(path, 3.5 * pictureBytes);
  await until(() => !takeAt(0, 0, true) && source.bytes < Infinity && decoders().length === 0);
  expect(source.bytes).toBe(3 * pictureBytes);
  expect([0, 0.04, 0.08].map((seconds) => takeAt(seconds, 1))).toEqual([0, 1, 2]);
});

test('backwards or scratched, another codec still follows, and says once what would do better', async () => {
  const { waitFor, warnings } = stepped(await numberedVideo(join(tempDir(), 'a.mp4'), 30, '10', H264));
  for (const number of [25, 5, 29]) await waitFor(number, number / 10 - 3, -0.001);
  expect(warnings).toEqual([
    expect.stringMatching(/a\.mp4 is h264, which can't reverse or scratch.*ffmpeg -i .*-c:v hap/),
  ]);
});

test.for([
  ['fails', 'echo "Device creation failed" >&2; exit 1'],
  ['crashes', 'kill -SEGV $$'],
])('where the hardware decoder %s, software takes over without a word', async ([, failure]) => {
  const path = await numberedVideo(join(tempDir(), 'a.mp4'), 12, '10', [
    '-s',
    '1280x720',
    '-preset',
    'ultrafast',
    ...H264,
  ]);
  // A file that was saved within the last second is opened twice, and each time is a new start.
  await until(() => Date.now() - statSync(path).ctimeMs > 1100);
  const calls = join(tempDir({ calls: '' }), 'calls');
  const script = `case " $* " in *" -hwaccel "*) echo >> '${calls}'; ${failure} ;; esac\nexec '${findProgram('ffmpeg')}' "$@"`;
  vi.stubEnv('PATH', fakeProgram('ffmpeg', script) + delimiter + process.env.PATH);
  const { waitFor, warnings } = stepped(path);
  await waitFor(11, 1.1);
  const tries = readFileSync(calls, 'utf8');
  expect(tries).not.toBe('');
  // The next lap does not try again.
  await waitFor(0, 1.2);
  expect([readFileSync(calls, 'utf8'), warnings]).toEqual([tries, []]);
});

test.for([
  ['a.mp4', H264],
  ['a.mov', ['-c:v', 'hap']],
] as const)('%s, damaged in the middle, plays to its end with one warning', async ([name, options]) => {
  const path = await numberedVideo(join(tempDir(), name), 50, '10', ['-movflags', 'faststart', ...options]);
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(0x55, bytes.length - 500, bytes.length - 400));
  const { source, warnings } = open({ kind: 'file', path }, { live: false });
  const shown = [];
  for (const index of range(0, 51)) {
    await source.seek(index / 10);
    shown.push(source.take());
  }
  expect(numberOf(rgbAt(shown[50]))).toBe(0);
  expect(warnings).toEqual([expect.stringContaining('some of its pictures are damaged')]);
});
