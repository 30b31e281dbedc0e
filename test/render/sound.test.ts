import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fill, tempDir } from '../support/index.ts';
import { decode, firstClick, makeClick, probe, renderOk } from './support.ts';

const files = { 'a.glsl': fill('vec3(level)', 'uniform float level;') };

async function expectFlashWithClick(path: string, seconds: number, fps: number) {
  const frames = await decode(path);
  const flash = frames.findIndex((frame) => frame.centre[0] > 40);
  expect(Math.abs(flash - seconds * fps)).toBeLessThanOrEqual(1);
  expect(await firstClick(path)).toBeCloseTo(seconds, 2);
  return frames;
}

test('a click at 1 s gives a flash at 1 s, with the sound in the file, the same both times', async () => {
  const dir = tempDir(files);
  await makeClick(join(dir, 'click.wav'), 1, 2);
  const command = 'a.glsl --audio click.wav --fps 30 --size 32x32 --out';
  await Promise.all([renderOk(dir, command, 'one.mp4'), renderOk(dir, command, 'two.mp4')]);
  const frames = await expectFlashWithClick(join(dir, 'one.mp4'), 1, 30);
  expect(frames).toHaveLength(60);
  expect(Number((await probe(join(dir, 'one.mp4'))).audio.duration)).toBeCloseTo(2, 2);
  expect(await decode(join(dir, 'two.mp4'))).toEqual(frames);
});

test.each([
  ['click.mp3', '--start 0.5', 'clip.mov', 0.5, 45],
  ['click.flac', '--range 10-50', 'clip.webm', 0.7, 41],
  ['click.ogg', '--duration 3', 'clip.mp4', 1, 90],
])('%s with %s stays in step in %s', async (sound, flags, out, clickAt, frameCount) => {
  const dir = tempDir(files);
  await makeClick(join(dir, sound), 1, 2);
  await renderOk(dir, `a.glsl --audio ${sound} --fps 30 --size 32x32 ${flags} --out ${out}`);
  expect(await expectFlashWithClick(join(dir, out), clickAt, 30)).toHaveLength(frameCount);
  expect((await probe(join(dir, out))).seconds).toBeCloseTo(frameCount / 30, 1);
});

test('a formula is heard in the video', async () => {
  const dir = tempDir({ ...files, 'beep.bytebeat': 't < 4000 ? 128 : t * 16' });
  await renderOk(dir, 'a.glsl --audio beep.bytebeat --duration 1 --fps 30 --size 32x32 --out clip.mov');
  await expectFlashWithClick(join(dir, 'clip.mov'), 0.5, 30);
});
