import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../src/errors.ts';
import { isNear, RGB, run, runOk, tempDir, until } from '../support/index.ts';
import { flat, numberedVideo, numberOf, open, redAboveBlue, rgbAt, rgbaAt } from './rigs.ts';

function saved(name: string, bytes: Uint8Array | string) {
  return join(tempDir({ [name]: bytes }), name);
}

async function read(name: string, bytes: Uint8Array, maxSide = 4096) {
  const { source, next, warnings } = open(
    { kind: 'file', path: saved(name, bytes) },
    { live: false, maxSide },
  );
  await source.seek(0);
  return { picture: await next(), warnings, source };
}

async function viaFfmpeg(codec: string) {
  const input = await redAboveBlue().png().toBuffer();
  return (await run('ffmpeg', ['-i', '-', '-c:v', codec, '-f', 'image2pipe', '-'], { input })).stdoutBytes;
}

describe('a still is upright, with its bottom row first', () => {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="32"><path fill="red" d="M0 0h16v16H0z"/>' +
    '<path fill="blue" d="M0 16h16v16H0z"/></svg>';
  const turned = async (degrees: number, orientation: number) =>
    sharp(await redAboveBlue().rotate(degrees).png().toBuffer())
      .withMetadata({ orientation })
      .jpeg({ quality: 100 })
      .toBuffer();
  const files: Record<string, () => Promise<Uint8Array>> = {
    'plain.png': () => redAboveBlue().png().toBuffer(),
    'palette.png': () => redAboveBlue().png({ palette: true }).toBuffer(),
    '16-bit.png': () => redAboveBlue().toColourspace('rgb16').png().toBuffer(),
    'really a JPEG.png': () => redAboveBlue().jpeg().toBuffer(),
    'exif-3.jpg': () => turned(180, 3),
    'exif-6.jpg': () => turned(270, 6),
    'exif-8.jpg': () => turned(90, 8),
    'a.webp': () => redAboveBlue().webp({ lossless: true }).toBuffer(),
    'a.tiff': () => redAboveBlue().tiff({ compression: 'lzw' }).toBuffer(),
    'a.gif': () => redAboveBlue().gif().toBuffer(),
    'a.avif': () => redAboveBlue().avif({ lossless: true, effort: 0 }).toBuffer(),
    'a.svg': async () => Buffer.from(svg),
    'A.TGA': () => viaFfmpeg('targa'),
    '-café: 100%d [1].bmp': () => viaFfmpeg('bmp'),
  };

  test.for(Object.entries(files))('%s', async ([name, make]) => {
    const { picture, warnings, source } = await read(name, await make());
    expect(picture).toMatchObject({ width: 16, height: 32 });
    expect(picture.pixels).toHaveLength(16 * 32 * 4);
    expect(rgbAt(picture, 8, 0)).toSatisfy((colour) => isNear(colour, RGB.blue, 8));
    expect(rgbAt(picture, 8, 31)).toSatisfy((colour) => isNear(colour, RGB.red, 8));
    expect(warnings).toEqual([]);
    await source.seek(100);
    expect(source.take()).toBeUndefined();
  });
});

test('grey, 16-bit grey with alpha, CMYK and alpha all become straight RGBA', async () => {
  const first = async (name: string, image: ReturnType<typeof flat>) =>
    rgbaAt((await read(name, await image.toBuffer())).picture);
  const grey = () => flat([100, 100, 100]);
  expect(await first('a.png', grey().toColourspace('b-w').png())).toEqual([100, 100, 100, 255]);
  const greyAlpha = sharp(await grey().ensureAlpha(0.2).png().toBuffer());
  expect(await first('a.png', greyAlpha.toColourspace('grey16').png())).toEqual([100, 100, 100, 51]);
  expect(await first('a.png', flat([200, 100, 50]).ensureAlpha(0).png())).toEqual([200, 100, 50, 0]);
  const [r = 0, g = 0, b = 0] = await first('a.jpg', flat([200, 100, 50]).toColourspace('cmyk').jpeg());
  expect([r, g, b]).toSatisfy((colour) => isNear(colour, [200, 100, 50], 20));
});

test.for(['png', 'targa', 'bmp'])("a %s above the GPU's limit is scaled down, with a note", async (codec) => {
  const { picture, warnings } = await read(
    codec === 'targa' ? 'a.tga' : `a.${codec}`,
    await viaFfmpeg(codec),
    8,
  );
  expect(picture).toMatchObject({ width: 4, height: 8 });
  expect(warnings).toEqual([
    expect.stringMatching(/is 16x32, above the GPU's limit of 8: scaled down to 4x8/),
  ]);
});

test.for([
  ['empty.png', '', 'the file is empty'],
  ['notes.txt', 'some words\n'.repeat(100), 'it is damaged, or not an image'],
  ['noise.mp4', 'not a video', 'it is damaged, or not an image'],
  ['photo.heic', '\0\0\0\x18ftypheic\0\0\0\0mif1heic', 'it is HEIC. Export it'],
  ['bad.svg', '<svg xmlns="http://www.w3.org/2000/svg" width="4"><path', "it can't be decoded"],
  ['list.m3u8', '#EXTM3U\n#EXTINF:1,\npart.ts\n', 'it is a playlist'],
  ['list.mp4', 'ffconcat version 1.0\nfile a.mp4\n', 'it is a playlist'],
  ['sky.hdr', '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 4 +X', 'it is Radiance HDR'],
  ['short.tga', 'abc', 'the file is cut short'],
])('a render stops at %s, and names the cause', async ([name = '', contents = '', cause = '']) => {
  const { source, warnings } = open({ kind: 'file', path: saved(name, contents) }, { live: false });
  await expect(source.seek(0)).rejects.toThrow(`${name}: ${cause}`);
  await expect(source.seek(0)).rejects.toBeInstanceOf(UserError);
  expect(warnings).toEqual([]);
});

test('an image that is missing, then there, then damaged, then replaced, is followed throughout', async () => {
  const path = join(tempDir(), 'a.png');
  const { source, warnings, nextColoured } = open({ kind: 'file', path });
  await until(() => warnings.length === 1);
  expect(warnings[0]).toContain('there is no such file');
  expect(source.take()).toBeUndefined();

  const red = await flat(RGB.red, 200, 200).png().toBuffer();
  writeFileSync(path, red);
  await nextColoured(RGB.red);

  writeFileSync(path, red.subarray(0, red.length / 2));
  await until(() => warnings.length === 2);
  writeFileSync(`${path}.new`, await flat(RGB.green).png().toBuffer());
  renameSync(`${path}.new`, path);
  expect(await nextColoured(RGB.green)).toMatchObject({ width: 16 });
  expect(warnings).toHaveLength(2);
});

describe.for(['gif', 'webp'] as const)('an animated %s', (format) => {
  async function animation() {
    const gif = await numberedVideo(join(tempDir(), 'a.gif'), 3, '10', ['-pix_fmt', 'gray']);
    const image = sharp(readFileSync(gif), { animated: true });
    return saved(
      `b.${format}`,
      await image.toFormat(format, { delay: [100, 300, 50], lossless: true }).toBuffer(),
    );
  }

  test.for([4096, 10])('follows its own delays in a render, at a limit of %i', async (maxSide) => {
    const { source, next } = open({ kind: 'file', path: await animation() }, { live: false, maxSide });
    const shown = [];
    for (const time of [0, 0.1, 0.4, 0.45, 0.45 * 100 + 0.399, 0.099]) {
      await source.seek(time);
      const picture = await next();
      expect(rgbAt(picture, 0, picture.height - 1)).toEqual(rgbAt(picture));
      shown.push(numberOf(rgbAt(picture)));
    }
    expect(shown).toEqual([0, 1, 2, 0, 1, 0]);
  });

  test('loops by itself when live', async () => {
    const { next } = open({ kind: 'file', path: await animation() });
    for (const wanted of [1, 0, 1]) {
      expect(await next((picture) => numberOf(rgbAt(picture)) === wanted)).toMatchObject({ height: 32 });
    }
  });
});

test('a WebP too long to hold in memory is refused with its size and the limit', async () => {
  const path = join(tempDir(), 'long.webp');
  const graph = "color=black:16x16:10:d=0.5,geq=lum='N*40',scale=4096:4096:flags=neighbor";
  await runOk('ffmpeg', [
    '-f',
    'lavfi',
    '-i',
    graph,
    '-c:v',
    'libwebp',
    '-lossless',
    '1',
    '-quality',
    '0',
    '-compression_level',
    '0',
    path,
  ]);
  const { source } = open({ kind: 'file', path }, { live: false });
  await expect(source.seek(0)).rejects.toThrow(/5 pictures of 4096x4096 come to 320 MiB.*limit.* 256 MiB/);
});

test('an animated PNG plays, also when it is called .png', async () => {
  const path = await numberedVideo(join(tempDir(), 'a.png'), 3, '10', ['-f', 'apng']);
  const { source, next } = open({ kind: 'file', path }, { live: false });
  await source.seek(0.5);
  expect(numberOf(rgbAt(await next()))).toBe(2);
});

test('a GIF too long to hold in memory is played by ffmpeg', async () => {
  const path = join(tempDir(), 'long.gif');
  const graph = "color=black:1024x1024:10:d=7,format=rgb24,drawbox=c=red:t=fill:enable='gte(t,0.2)'";
  await runOk('ffmpeg', ['-f', 'lavfi', '-i', graph, '-pix_fmt', 'rgb8', path]);
  const { source, next } = open({ kind: 'file', path }, { live: false });
  await source.seek(7.1);
  expect(rgbAt(await next())).toEqual(RGB.black);
  await source.seek(7.2);
  expect(rgbAt(await next())).toSatisfy((colour) => isNear(colour, RGB.red, 8));
});
