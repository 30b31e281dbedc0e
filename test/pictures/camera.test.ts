import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { parseCommand } from '../../src/cli/command.ts';
import { addShowFlags, cameraSource } from '../../src/cli/show-flags.ts';
import { chooseCamera, listV4lCameras } from '../../src/media/input/cameras.ts';
import { findProgram } from '../../src/system/programs.ts';
import { descendants, isNear, RGB, signal, tempDir, until } from '../support/index.ts';
import {
  fakeCamera,
  fakeProgram,
  flat,
  GREEN_ABOVE_BLUE,
  open,
  redAboveBlue,
  rgbAt,
  rgbaAt,
} from './rigs.ts';

afterEach(() => vi.unstubAllEnvs());

function plugIn(graph = GREEN_ABOVE_BLUE) {
  const camera = fakeCamera(graph);
  vi.stubEnv('PATH', camera.env.PATH);
  return camera;
}

const openCamera = (device: string, yuv = false) => open({ kind: 'camera', device, yuv });
const captures = () => descendants(process.pid).filter(({ args }) => args.includes('lavfi'));

test('a camera without MJPEG is opened in its own mode, with no warning', async () => {
  const camera = plugIn();
  camera.set('no-mjpeg', true);
  const { nextColoured, warnings } = openCamera('2');
  expect(await nextColoured(RGB.green)).toMatchObject({ width: 64, height: 48 });
  expect(camera.openings()).toEqual([
    expect.stringContaining('-input_format mjpeg -f v4l2 -i /dev/video2 '),
    expect.stringContaining('-analyzeduration 0 -f v4l2 -i /dev/video2 '),
  ]);
  expect(warnings).toEqual([]);
});

test('--camera-mode is asked for with MJPEG and then without, and a size that is not given is told', async () => {
  const camera = plugIn();
  camera.set('no-mjpeg', true);
  const flags = parseCommand(addShowFlags(new Command()), [
    '--camera',
    '2',
    '--camera-mode',
    '1920x1080@29.97',
  ]);
  const { source, nextColoured, warnings } = open(cameraSource(flags).video);
  await nextColoured(RGB.green);
  expect(source.codings[0]).toBe('yuv420p');
  expect(camera.openings()).toEqual([
    expect.stringContaining('-video_size 1920x1080 -framerate 29.97 -input_format mjpeg -f v4l2'),
    expect.stringContaining('-video_size 1920x1080 -framerate 29.97 -f v4l2'),
  ]);
  expect(warnings).toEqual([expect.stringMatching(/--camera-mode.*gives 64x48/)]);
});

test.for([
  ['dies', 'SIGKILL', 'ended by SIGKILL'],
  ['hangs', 'SIGSTOP', 'no picture for 8 seconds'],
] as const)('a capture that %s is replaced, with one warning', async ([, name, cause]) => {
  plugIn();
  const { source, next, warnings } = openCamera('0');
  await next();
  const { pid } = await until(() => captures()[0]);
  signal(pid, name);
  await until(() => warnings.length > 0);
  source.take();
  await next();
  expect(captures().map((capture) => capture.pid)).toEqual([expect.toSatisfy((other) => other !== pid)]);
  expect(warnings).toEqual([expect.stringContaining(cause)]);
  source.close();
  await until(() => captures().length === 0);
});

test('pictures keep arriving while the event loop is blocked, and only the newest is kept', async () => {
  // Each picture is far larger than a pipe holds.
  plugIn('color=black:16x16:30,format=gbrp,geq=r=N:g=0:b=0,scale=640:360:flags=neighbor,realtime');
  const { source, next } = openCamera('0');
  const [first] = rgbAt(await next());
  const sleep = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  let [last, longestStep] = [first, 0];
  for (let turn = 0; turn < 200 && longestStep < 3; turn++) {
    sleep(300);
    const picture = source.take();
    const [number] = picture ? rgbAt(picture) : [last];
    [last, longestStep] = [number, Math.max(longestStep, number - last)];
  }
  expect(longestStep).toBeGreaterThanOrEqual(3);
});

test('the real ffmpeg, on a device that is not there, gives a warning with the remedy', async () => {
  const { source, warnings } = openCamera('250');
  await until(() => warnings.length > 0);
  expect(warnings).toEqual([expect.stringMatching(/^Camera 250: .*\/dev\/video250.*glisten devices/)]);
  expect(source.take()).toBeUndefined();
});

test('raw YUV has Y in red, and U and V by turns in green', async () => {
  const path = join(tempDir({ 'a.png': await redAboveBlue().png().toBuffer() }), 'a.png');
  const picture = await openCamera(path, true).next();
  // BT.601 has red at Y 81.5, U 90, V 240, and blue at 41, 240, 110.
  expect([
    rgbaAt(picture, 0, 0),
    rgbaAt(picture, 1, 0),
    rgbaAt(picture, 2, 31),
    rgbaAt(picture, 3, 31),
  ]).toEqual([
    [82, 90, 0, 255],
    [82, 240, 0, 255],
    [41, 240, 0, 255],
    [41, 110, 0, 255],
  ]);
});

describe('without ffmpeg', () => {
  async function onlyFswebcam() {
    const dir = tempDir({ 'still.jpg': await flat(RGB.green).jpeg().toBuffer() });
    const script = `echo "$*" >> '${dir}/calls'\nfor last; do :; done\n'${findProgram('cp')}' '${dir}/still.jpg' "$last"`;
    vi.stubEnv('PATH', fakeProgram('fswebcam', script));
    return join(dir, 'calls');
  }

  test('stills come through node-webcam, with a note that it is slow', async () => {
    const calls = await onlyFswebcam();
    vi.stubEnv('TMPDIR', join(tempDir({ 'with space/x': '' }), 'with space'));
    const { next, warnings } = openCamera('1');
    await next();
    expect(rgbAt(await next())).toSatisfy((colour) => isNear(colour, RGB.green, 8));
    expect(warnings).toEqual([expect.stringMatching(/stills, which is slow.*install ffmpeg/)]);
    expect(readFileSync(calls, 'utf8')).toMatch(/-d \/dev\/video1 .* \/tmp\/glisten-still-\w+\/still.jpg\n/);
  });

  test("a device's name is never handed to it", async () => {
    const calls = await onlyFswebcam();
    const { warnings } = openCamera('My Cam; 2');
    await until(() => warnings.length === 2);
    expect(warnings[1]).toContain('give the camera by its number');
    expect(existsSync(calls)).toBe(false);
  });

  test('a video names the missing part', async () => {
    await onlyFswebcam();
    const { source } = open(
      { kind: 'file', path: join(tempDir({ 'a.mp4': 'x' }), 'a.mp4') },
      { live: false },
    );
    await expect(source.seek(0)).rejects.toThrow('ffmpeg is not installed');
  });
});

test('cameras are listed without their metadata nodes, and found by number or name', async () => {
  const node = (number: number, name: string, index: number) => ({
    [`video${number}/name`]: `${name}\n`,
    [`video${number}/index`]: `${index}\n`,
  });
  const folder = tempDir({
    ...node(10, 'Cam', 0),
    ...node(2, 'Stage Cam', 0),
    ...node(3, 'Stage Cam', 1),
    'vbi0/name': '',
  });
  const cameras = await listV4lCameras(folder);
  expect(cameras.map(({ id }) => id)).toEqual(['/dev/video2', '/dev/video10']);
  expect(['10', 'cam', 'stage'].map((device) => chooseCamera(cameras, device).number)).toEqual([10, 10, 2]);
  expect(() => chooseCamera(cameras, 'phone')).toThrow('2 (Stage Cam), 10 (Cam)');
});
