import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { descendants, isNear, RGB, runOk, tempDir, until } from '../support/index.ts';
import { numberedVideo, numberOf, open, redAboveBlue, rgbAt, rgbaAt, rotatedCopy } from './rigs.ts';

const H264 = ['-c:v', 'libx264', '-pix_fmt', 'yuv420p', '-qp', '4', '-g', '12', '-bf', '2'];
const LONGER_SOUND = ['-f', 'lavfi', '-i', 'sine=d=4'];

/** The numbers of the pictures that a render would show at those times. */
async function shownAt(path: string, times: number[]) {
  const { source } = open({ kind: 'file', path }, { live: false });
  const shown: (number | undefined)[] = [];
  for (const time of times) {
    await source.seek(time);
    const picture = source.take();
    shown.push(picture ? numberOf(rgbAt(picture)) : shown.at(-1));
  }
  return shown;
}

async function fromStill(name: string, options: string[]) {
  const path = join(tempDir(), name);
  const input = await redAboveBlue().ensureAlpha(0.5).png().toBuffer();
  await runOk('ffmpeg', ['-i', '-', '-vf', 'loop=4:1', ...options, path], { input });
  return path;
}

describe('in a render, a video shows exactly the picture for each time', () => {
  test.for([
    ['-clip: é.mp4', 30, 1, H264],
    ['ntsc.mov', 30000, 1001, [...LONGER_SOUND, ...H264]],
    ['rounded times.mkv', 30, 1, [...LONGER_SOUND, ...H264]],
    ['no index.ts', 25, 1, H264],
    ['no times.h264', 25, 1, H264],
    ['no times, faster.h264', 30, 1, H264],
    ['reordered.avi', 25, 1, H264],
    ['a.mpg', 25, 1, ['-c:v', 'mpeg2video', '-q:v', '1', '-bf', '2']],
    ['a.avi', 24, 1, ['-c:v', 'mjpeg', '-q:v', '1']],
  ] as const)('%s', async ([name, frames, seconds, options]) => {
    const path = await numberedVideo(join(tempDir(), name), 50, `${frames}/${seconds}`, [...options]);
    // Twice the video's rate through the loop's seam, then jumps far ahead and back.
    const halves = [...Array(110).keys(), 100_090, 100_091, 75, 99, 3];
    const shown = await shownAt(
      path,
      halves.map((half) => (half * seconds) / frames / 2),
    );
    expect(shown).toEqual(halves.map((half) => Math.floor(half / 2) % 50));
  });

  test('with a variable frame rate', async () => {
    const options = ['-vf', 'setpts=N*N/10/TB', '-fps_mode', 'passthrough', ...H264];
    const path = await numberedVideo(join(tempDir(), 'a.mkv'), 6, '10', options);
    expect(await shownAt(path, [0, 0.09, 0.1, 0.39, 0.4, 1.59, 1.6, 2.5, 2.6])).toEqual([
      0, 0, 1, 1, 2, 3, 4, 5, 0,
    ]);
  });

  test('with only one picture', async () => {
    const path = await numberedVideo(join(tempDir(), 'a.mp4'), 1, '10', H264);
    expect(await shownAt(path, [0, 0.05, 7])).toEqual([0, 0, 0]);
  });

  test('when it starts deep inside a long one', async () => {
    const path = await numberedVideo(join(tempDir(), 'a.mp4'), 60, '1', H264);
    expect(await shownAt(path, [41.5, 42, 59.9, 60, 35])).toEqual([41, 42, 59, 0, 35]);
  });
});

test('a texture has its bottom row first, and the same video as a camera its top row', async () => {
  const path = await fromStill('a.mp4', H264);
  const texture = await open({ kind: 'file', path }).next();
  expect(rgbAt(texture)).toSatisfy((colour) => isNear(colour, RGB.blue, 8));
  const camera = await open({ kind: 'camera', device: path, yuv: false }).next();
  expect(rgbAt(camera)).toSatisfy((colour) => isNear(colour, RGB.red, 8));
});

test("a phone's rotation, wide pixels and WebM's alpha are honoured", async () => {
  const first = async (path: string) => {
    const { source, next } = open({ kind: 'file', path }, { live: false });
    await source.seek(0);
    return next();
  };
  const turned = join(tempDir(), 'turned.mp4');
  await rotatedCopy(await fromStill('a.mp4', H264), turned);
  expect(await first(turned)).toMatchObject({ width: 32, height: 16 });
  expect(await first(await fromStill('a.mp4', [...H264, '-aspect', '1']))).toMatchObject({
    width: 32,
    height: 32,
  });
  const [, , , alpha] = rgbaAt(await first(await fromStill('a.webm', ['-pix_fmt', 'yuva420p'])));
  expect(alpha).toBeCloseTo(128, -1);
});

test('live, a video loops, follows a new version of its file, and ends its ffmpeg when closed', async () => {
  const path = await numberedVideo(join(tempDir(), 'a.mp4'), 10, '20', H264);
  const { source, next, nextColoured, warnings } = open({ kind: 'file', path });
  await next((picture) => numberOf(rgbAt(picture)) >= 5);
  await next((picture) => numberOf(rgbAt(picture)) < 5);
  expect(warnings).toEqual([]);

  await runOk('ffmpeg', ['-y', '-i', await fromStill('b.mp4', H264), '-c', 'copy', path]);
  await nextColoured(RGB.blue);
  source.close();
  await until(() => descendants(process.pid).every(({ args }) => !args.includes(`file:${path}`)));
});
