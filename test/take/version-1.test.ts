// The takes beside this file were written by the first release. Never change them: they must play in every later one.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { Image, isNear, RGB, render, runOk, tempDir } from '../support/index.ts';

const TAKE = bundled('test/take/version-1');
const MAGENTA = [255, 0, 255];

const SECONDS = [
  ['the first scene', RGB.red],
  ['its sound has passed', RGB.red],
  ['m1', RGB.yellow],
  ['an edit of an include', RGB.green],
  ['a MIDI controller', [0, 255, 255]],
  ['the mouse', RGB.white],
  ['a switch waits for its bar', RGB.white],
  ['its fade begins', RGB.white],
  ['half way', [255, 128, 255]],
  ['a scene with a picture', MAGENTA],
  ['blackout', RGB.black],
  ['a uniform of the master layer', [128, 0, 128]],
  ['the master layer is taken off', MAGENTA],
  ['a MIDI program change', RGB.blue],
  ['the camera stays off', RGB.blue],
];

test('a take of version 1 plays as it always did', async () => {
  const { frames, stderr } = await render({ args: ['--replay', TAKE, '--fps', '1'] });
  expect(frames).toHaveLength(SECONDS.length);
  const wrong = SECONDS.filter(([, colour], second) => !isNear(frames[second].centre, colour));
  expect(wrong).toEqual([]);
  expect(stderr).not.toMatch(/camera|cut off/i);
});

test('a recorded set with fades, edits and feedback gives the pixels that the first release gave', async () => {
  const args = ['--replay', bundled('test/take/version-1-set'), '--fps', '5', '--size', '16x12'];
  const actual = Buffer.concat((await render({ args })).frames.map(({ data }) => data));
  const { data: expected } = await Image.read(bundled('test/take/version-1-set.png'));
  expect(actual.length).toBe(expected.length);
  expect(actual.findIndex((value, index) => Math.abs(value - expected[index]) > 1)).toBe(-1);
});

test('its sound drives the uniforms', async () => {
  const { frames } = await render({ args: ['--replay', TAKE, '--fps', '25', '--frames', '3'] });
  expect(frames.map(({ centre }) => centre)).toEqual([RGB.red, RGB.red, MAGENTA]);
});

test('a video can stand in for its camera', async () => {
  const clip = join(tempDir(), 'clip.mkv');
  await runOk('ffmpeg', ['-f', 'lavfi', '-i', 'color=white:s=32x32:d=1', '-c:v', 'ffv1', clip]);
  const { frames } = await render({
    args: ['--replay', TAKE, '--fps', '1', '--start', '13', '--camera', clip],
  });
  expect(frames.map(({ centre }) => centre)).toEqual([RGB.blue, RGB.white]);
});
