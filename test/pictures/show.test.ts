import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import {
  descendants,
  fill,
  isAlive,
  isNear,
  RGB,
  type Rgb,
  render,
  runGlisten,
  type Show,
  startShow,
  tempDir,
  until,
} from '../support/index.ts';
import {
  fakeCamera,
  flat,
  GREEN_ABOVE_BLUE,
  liveviewPacket,
  mockSony,
  numberedVideo,
  numberOf,
  redAboveBlue,
} from './rigs.ts';

const TOP = { y: 10, tolerance: 8 };
const BOTTOM = { y: 110, tolerance: 8 };

/** Shows a texture with v = 0 at the bottom. */
const showing = (name: string) =>
  fill(
    `texture(${name}, gl_FragCoord.xy / resolution).rgb`,
    `uniform sampler2D ${name}; uniform vec2 resolution;`,
  );
const cameraShader = (name: string) => bundled('shaders', 'camera', `${name}.glsl`);
const captureOf = (show: Show) => descendants(show.pid).find(({ args }) => args.includes('lavfi'))?.pid;
const near = (expected: Rgb) => (colour: Rgb) => isNear(colour, expected, 8);

describe('a camera', () => {
  test('that is busy at first gives black and one warning, then pictures, and is let go on exit', async () => {
    const camera = fakeCamera(GREEN_ABOVE_BLUE);
    camera.set('busy', true);
    const show = await startShow({ args: ['--camera', '0', cameraShader('plain')], env: camera.env });
    await show.waitForColour(RGB.black);
    await show.until(() => camera.openings().length >= 3);
    expect(show.screen.capture().colours()).toEqual([RGB.black]);

    camera.set('busy', false);
    await show.waitForColour(RGB.green, TOP);
    await show.waitForColour(RGB.blue, BOTTOM);
    const capture = await show.until(() => captureOf(show));
    const { stderr } = await show.stop();
    expect(stderr.match(/Camera 0.*/g)).toEqual([expect.stringContaining('busy')]);
    await until(() => !isAlive(capture));
  });

  test('picked with --vdev stays shut until the command, and has its size in video_resolution', async () => {
    const camera = fakeCamera(GREEN_ABOVE_BLUE);
    const shader = fill(
      'vec3(video_resolution / 255.0, 1.0) * texture(video, vec2(0.1)).g',
      'uniform sampler2D video; uniform vec2 video_resolution;',
    );
    const show = await startShow({
      files: { 'a.glsl': shader },
      args: ['--vdev', '3', 'a.glsl'],
      env: camera.env,
    });
    await show.waitForColour(RGB.black);
    expect(camera.openings()).toEqual([]);

    show.send('glisten camera 1;');
    await show.waitForColour([64, 48, 255]);
    expect(camera.openings()).toEqual([expect.stringContaining('/dev/video3')]);
    show.send('glisten camera 0;');
    await show.until(() => captureOf(show) === undefined);
  });
});

test('a Sony camera shows upright, and keeps its last picture while the link is down', async () => {
  const camera = await mockSony(liveviewPacket(await redAboveBlue().jpeg().toBuffer()));
  const show = await startShow({ args: ['--sony', '--sony-url', camera.url, cameraShader('sony')] });
  await show.waitForColour(RGB.red, TOP);

  camera.packet = undefined;
  for (const client of camera.clients) client.destroy();
  await show.waitForLine('Sony camera');
  expect(show.screen.pixel(80, BOTTOM.y)).toSatisfy(near(RGB.blue));
  camera.packet = liveviewPacket(await flat(RGB.green).jpeg().toBuffer());
  await show.waitForColour(RGB.green, TOP);
});

test('a --texture is upright, and follows its file', async () => {
  const files = { 'a.glsl': showing('logo'), 'my logo.png': await redAboveBlue().png().toBuffer() };
  const show = await startShow({ files, args: ['--texture', 'logo=my logo.png', 'a.glsl'] });
  await show.waitForColour(RGB.red, TOP);
  await show.waitForColour(RGB.blue, BOTTOM);
  show.save('my logo.png', await flat(RGB.green, 5, 3).png().toBuffer());
  await show.waitForColour(RGB.green);
});

describe('in a render', () => {
  test.for([
    ['clip', '--texture', 'clip=', '1'],
    ['video', '--camera', '', '2'],
  ])(
    '%s from %s has the exact picture on each frame',
    async ([name = '', flag = '', prefix = '', jobs = '']) => {
      const path = await numberedVideo(join(tempDir(), 'a.mkv'), 10, '30', ['-c:v', 'ffv1']);
      const args = [flag, prefix + path, '--fps', '20', '--frames', '16', '--jobs', jobs, 'a.glsl'];
      const { frames } = await render({ files: { 'a.glsl': showing(name) }, args });
      expect(frames.map(({ centre }) => numberOf(centre))).toEqual(
        frames.map((_, n) => Math.floor(n * 1.5) % 10),
      );
    },
  );

  test('a missing texture is one clear error', async () => {
    const cwd = tempDir({ 'a.glsl': showing('logo') });
    const args = ['render', '--texture', 'logo=gone.png', '--frames', '1', '--out', 'f_%d.png', 'a.glsl'];
    const { code, stderr } = await runGlisten(args, { cwd });
    expect(code).not.toBe(0);
    expect(stderr.match(/gone\.png.*/g)).toEqual([expect.stringContaining('no such file')]);
  });

  test('--video-yuv comes back to RGB through the bundled shader', async () => {
    const files = { 'a.png': await redAboveBlue().png().toBuffer() };
    const { image } = await render({
      files,
      args: ['--camera', 'a.png', '--video-yuv', cameraShader('raw-yuv')],
    });
    expect(image.pixel(5, 2)).toSatisfy(near(RGB.red));
    expect(image.pixel(6, 29)).toSatisfy(near(RGB.blue));
  });

  test.for(['neon', 'halftone'])('the %s shader draws from the camera', async (name) => {
    const files = { 'a.png': await redAboveBlue().png().toBuffer() };
    const args = ['--size', '96x72', cameraShader(name)];
    const [on, off] = [await render({ files, args: ['--camera', 'a.png', ...args] }), await render({ args })];
    expect(on.image.data).not.toEqual(off.image.data);
  });
});
