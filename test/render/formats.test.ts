import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/index.ts';
import { decode, expectQuadrants, namesIn, probe, QUADRANTS, renderOk } from './support.ts';

const files = { 'a.glsl': QUADRANTS };

test.each([
  ['png', 0],
  ['tga', 0],
  ['jpg', 3],
])('%s frames are upright and true in colour, at an odd size', async (extension, tolerance) => {
  const dir = tempDir(files);
  await renderOk(dir, `a.glsl --size 67x45 --frames 2 --out new/f_%03d.${extension}`);
  expect(namesIn(dir, 'new')).toEqual([`f_001.${extension}`, `f_002.${extension}`]);
  const [image] = await decode(join(dir, `new/f_002.${extension}`));
  expect([image.width, image.height]).toEqual([67, 45]);
  expectQuadrants(image, tolerance);
});

test.each([
  ['mp4', 'h264', '64x48'],
  ['mov', 'prores', '64x47'],
  ['webm', 'vp9', '65x47'],
])('.%s holds %s, converted and tagged as BT.709', async (extension, codec, size) => {
  const dir = tempDir(files);
  await renderOk(dir, `a.glsl --size ${size} --fps 29.97 --frames 7 --out clip.${extension}`);
  expect(namesIn(dir)).toEqual(['a.glsl', `clip.${extension}`]);
  const path = join(dir, `clip.${extension}`);
  expect((await probe(path)).video).toMatchObject({
    codec_name: codec,
    nb_read_frames: '7',
    r_frame_rate: '30000/1001',
    color_space: 'bt709',
    color_primaries: 'bt709',
    color_transfer: 'bt709',
    color_range: 'tv',
  });
  expectQuadrants((await decode(path))[6], 3);
});

test('a GIF has every frame, and a rate that browsers would slow gets a warning', async () => {
  const dir = tempDir(files);
  const { stderr } = await renderOk(dir, 'a.glsl --size 33x21 --frames 5 --out loop.gif');
  const frames = await decode(join(dir, 'loop.gif'));
  expect(frames).toHaveLength(5);
  expectQuadrants(frames[4], 4);
  expect(stderr).toContain('--fps 50');
});

test('standard output carries Y4M and nothing else', async () => {
  const dir = tempDir(files);
  const { stdoutBytes } = await renderOk(dir, 'a.glsl --size 64x48 --fps 30000/1001 --frames 3 --out -');
  const header = stdoutBytes.toString('latin1', 0, stdoutBytes.indexOf('\n') + 1);
  expect(header).toMatch(/^YUV4MPEG2 W64 H48 F30000:1001 /);
  expect(stdoutBytes.length).toBe(header.length + 3 * ('FRAME\n'.length + 64 * 48 * 1.5));
  writeFileSync(join(dir, 'out.y4m'), stdoutBytes);
  expectQuadrants((await decode(join(dir, 'out.y4m'), 'setparams=colorspace=bt709'))[0], 2);
});

test('a name without a number is one picture', async () => {
  const dir = tempDir(files);
  await renderOk(dir, 'a.glsl --size 16x16 --out still.png');
  expect(namesIn(dir)).toEqual(['a.glsl', 'still.png']);
});

test('without --out, JPEGs go to frames/', async () => {
  const dir = tempDir(files);
  await renderOk(dir, 'a.glsl --size 16x16 --fps 10 --duration 0.2');
  expect(namesIn(dir, 'frames')).toEqual(['glisten_00001.jpg', 'glisten_00002.jpg']);
});

test('a name that ffmpeg could take for an option or a protocol is just a name', async () => {
  const dir = tempDir(files);
  await renderOk(dir, 'a.glsl --size 16x16 --frames 2', '--out=-é 100%d/pipe:1 $x.MP4');
  expect((await probe(join(dir, '-é 100%d/pipe:1 $x.MP4'))).video.nb_read_frames).toBe('2');
});

test('7680x4320 works', async () => {
  const dir = tempDir(files);
  await renderOk(dir, 'a.glsl --size 7680x4320 --out big.jpg');
  const [image] = await decode(join(dir, 'big.jpg'));
  expect([image.width, image.height]).toEqual([7680, 4320]);
  expectQuadrants(image, 3);
});
