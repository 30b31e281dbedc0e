import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { descendants, fill, GREEN, RGB, render, runGlisten, startShow, tempDir } from '../support/index.ts';
import { flat, naming, numberedVideo, numberOf, redAboveBlue } from './rigs.ts';

const H264 = ['-c:v', 'libx264', '-pix_fmt', 'yuv420p', '-qp', '4'];
const HAP_Q = ['-c:v', 'hap', '-format', 'hap_q'];

const numbered = async (name: string, count: number, rate: string, options: string[]) =>
  readFileSync(await numberedVideo(join(tempDir(), name), count, rate, options));

test('a still fits, fills or stretches, upright, with its alpha, over the layer below', async () => {
  const files = { 'a.glsl': GREEN, 'My Photo.PNG': await redAboveBlue().ensureAlpha(0.6).png().toBuffer() };
  const draw = async (fit: string) => {
    const args = ['--size', '64x32', '--set', `layers/My Photo/fit=${fit}`, 'a.glsl', 'My Photo.PNG'];
    return (await render({ files, args })).image;
  };
  const [red, blue] = [
    [153, 102, 0],
    [0, 102, 153],
  ];
  const fitted = await draw('fit');
  expect([23, 24, 39, 40].map((x) => fitted.pixel(x, 2))).toEqual([RGB.green, red, red, RGB.green]);
  expect(fitted.pixel(32, 29)).toEqual(blue);
  // Filled, it is four times its size, and its two colours blend over four rows.
  const [filled, stretched] = [await draw('fill'), await draw('stretch')];
  expect([filled.pixel(0, 0), filled.pixel(63, 31), stretched.pixel(0, 15)]).toEqual([red, blue, red]);
  expect(filled.pixel(0, 15)[2]).toBeGreaterThan(30);
});

test('a large still with fine lines is shrunk to their average', async () => {
  const lines = Buffer.from(Array.from({ length: 256 * 256 }, (_, at) => (at % 8 === 0 ? 255 : 0)));
  const files = {
    'a.png': await sharp(lines, { raw: { width: 256, height: 256, channels: 1 } })
      .png()
      .toBuffer(),
  };
  const { image } = await render({ files, args: ['a.png'] });
  expect(image.colours()).toEqual([[32, 32, 32]]);
});

test('in a render, each layer of one HAP file has its own playhead', async () => {
  const show = `version: 1
options: { bpm: 120 }
scenes:
  - { name: back, layers: [{ name: a, file: a.mov, speed: -1 }] }
  - { name: beats, layers: [{ name: a, file: a.mov, beats: 1 }] }
  - { name: once, layers: [{ name: a, file: a.mov, position: 0.5, speed: 2, loop: false }] }`;
  const files = { 'show.yaml': show, 'a.mov': await numbered('a.mov', 10, '10', HAP_Q) };
  const shown = async (scene: string, ...more: string[]) => {
    const args = ['show.yaml', '--set', `glisten/scene=${scene}`, '--fps', '10', '--frames', '7', ...more];
    const { frames, stderr } = await render({ files, args });
    expect(stderr).not.toContain('a.mov');
    return frames.map(({ centre }) => numberOf(centre));
  };
  expect(await shown('back', '--start', '0.5')).toEqual([4, 3, 2, 1, 0, 9, 8]);
  expect(await shown('beats', '--start', '10.1')).toEqual([2, 4, 6, 8, 0, 2, 4]);
  expect(await shown('once')).toEqual([5, 7, 9, 9, 9, 9, 9]);
});

test('another codec reverses exactly in a render, with the command for HAP; a name need not tell', async () => {
  const files = { "it's": await numbered('a.mp4', 5, '10', H264) };
  const { frames, stderr } = await render({
    files,
    args: ["it's", '--set', "layers/it's/speed=-1", '--fps', '10', '--frames', '3'],
  });
  expect(frames.map(({ centre }) => numberOf(centre))).toEqual([4, 3, 2]);
  expect(stderr.match(/.*can't reverse.*/g)).toEqual([
    expect.stringMatching(/ffmpeg -i '.*it'\\''s' .*-c:v hap/),
  ]);
});

test('the show that is written from --scenes keeps its numbers, with a picture in the folder', async () => {
  const files = { 'set/1.png': await flat(RGB.red).png().toBuffer(), 'set/2.glsl': GREEN };
  const show = await startShow({ files, args: ['--scenes', 'set'], input: 'open' });
  await show.waitForColour(RGB.green);
  show.child.stdin.write('w');
  await show.waitForLine('Wrote the show');
  const { image } = await render({ args: [join(show.dir, 'show.yaml')] });
  expect(image.centre).toEqual(RGB.green);
});

test('a render stops at a clip that is missing', async () => {
  const args = ['render', 'gone.mp4', '--frames', '1', '--out', 'f_%d.png'];
  const { code, stderr } = await runGlisten(args, { cwd: tempDir() });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/gone\.mp4.*no such file/)]);
});

test('a clip that is missing, half-copied or cut short gets one warning, and plays once it is whole', async () => {
  const whole = await numbered('a.mp4', 50, '10', H264);
  const hap = await numbered('a.mov', 50, '10', [...HAP_Q, '-movflags', 'faststart']);
  const files = {
    'a.glsl': GREEN,
    'half.mp4': whole.subarray(0, whole.length / 2),
    'cut.mov': hap.subarray(0, -1000),
  };
  const args = ['a.glsl', 'gone.png', 'half.mp4', 'cut.mov', '--set', 'layers/cut/opacity=0'];
  const show = await startShow({ files, args });
  await show.waitForColour(RGB.green);
  await show.waitForLine('cut.mov');

  show.save('gone.png', await flat(RGB.red).png().toBuffer());
  await show.waitForColour(RGB.red);
  show.save('half.mp4', whole);
  await show.until(() => show.screen.pixel()[2] > 4);
  const lines = (await show.stop()).stderr.split('\n').filter((line) => !line.includes('reloaded'));
  const about = (name: string) => lines.filter((line) => line.includes(name));
  expect(['gone.png', 'half.mp4', 'cut.mov'].map(about)).toEqual([
    [expect.stringContaining('no such file')],
    [expect.stringContaining('cut short, and has no index')],
    [expect.stringContaining('only its first part plays')],
  ]);
});

test('idle scenes decode nothing, a switch starts from the first picture, and a replay agrees', async () => {
  // Its red is the time at which it was drawn, and its green the video's picture.
  const stamp = fill(
    'vec3(floor(mod(time * 10.0, 256.0)) / 255.0, texture(prev_layer, vec2(0.5)).g, floor(time * 10.0 / 256.0) / 255.0)',
    'uniform float time; uniform sampler2D prev_layer;',
  );
  const video = await numbered('a.mp4', 60, '2', ['-s', '256x256', ...H264]);
  const files = {
    'show.yaml': 'version: 1\nscenes: set\nlayers: [stamp.glsl]',
    'stamp.glsl': stamp,
    'set/1.png': await flat(RGB.green).png().toBuffer(),
    'set/2.mp4': video,
    'set/3.glsl': naming('texture.mp4'),
    'set/texture.mp4': video,
  };
  const show = await startShow({ files, args: ['show.yaml', '--record', 'take', '--fps', '15'] });
  const decoders = () => descendants(show.pid).filter(({ args }) => args.includes('rawvideo'));
  const sight = () => {
    const colour = show.screen.pixel();
    return { tenth: colour[0] + 256 * colour[2], number: numberOf(colour) };
  };
  const seen = [];
  await show.until(() => sight().number > 60 && sight().tenth < 60_000);
  for (const scene of [2, 3]) {
    show.send(`glisten scene ${scene};`);
    await show.until(() => sight().number === 2);
    show.send('glisten scene 1;');
    await show.until(() => sight().number > 60);
  }
  // Both have played, so each is ready once it has been quiet for a while.
  let quietSince = sight().tenth;
  await show.until(() => {
    if (decoders().length > 0) quietSince = sight().tenth;
    return sight().tenth > quietSince + 10;
  });
  for (const [scene, speed] of [
    [2, 1.5],
    [3, 1],
  ]) {
    show.send(`glisten scene ${scene}; glisten scenes 2 layers 2 speed ${speed};`);
    const numbers = new Set();
    await show.until(() => {
      const now = sight();
      if (now.number < 60) numbers.add(now.number);
      return now.number >= 4 && now.number < 60 && seen.push(now);
    });
    expect([...numbers][0]).toBe(0);
    expect(decoders()).toHaveLength(1);
    show.send('glisten scene 1;');
    await show.until(() => sight().number > 60 && decoders().length === 0);
  }
  await show.stop();

  const { frames } = await render({ args: ['--replay', join(show.dir, 'take'), '--fps', '10'] });
  for (const { tenth, number } of seen)
    expect(Math.abs(numberOf(frames[tenth].centre) - number)).toBeLessThanOrEqual(1);
});
