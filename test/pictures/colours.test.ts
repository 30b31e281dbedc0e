import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isNear, type Rgb, run, runOk, tempDir } from '../support/index.ts';
import { FULL_FFMPEG, open, rgbAt, rgbaAt } from './rigs.ts';

const COLOUR: Rgb = [32, 192, 64];

async function encode(name: string, graph: string, options: string[]) {
  const path = join(tempDir(), name);
  await runOk(FULL_FFMPEG, ['-f', 'lavfi', '-i', graph, '-frames:v', '1', ...options, path]);
  return path;
}

async function firstPicture(path: string) {
  const { source, warnings } = open({ kind: 'file', path }, { live: false });
  await source.seek(0);
  return { picture: source.take(), warnings };
}

const flat = (size: string) => `color=0x20c040:${size},format=rgb24`;
const coded = (matrix: string, range: string, format: string) =>
  `scale=out_color_matrix=${matrix}:out_range=${range}:flags=accurate_rnd,format=${format}`;
const FFV1 = ['-c:v', 'ffv1'];
const UNTAGGED = 'setparams=colorspace=unknown:range=unknown';
const hdr = (transfer: string) =>
  `format=gbrp,zscale=min=gbr:tin=bt709:pin=bt709:rin=pc:t=${transfer}:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv420p10le`;
const tags = (transfer: string) => [
  '-color_trc',
  transfer,
  '-color_primaries',
  'bt2020',
  '-colorspace',
  'bt2020nc',
];

test.for([
  [
    'BT.709 at a small, odd size',
    '34x18',
    `${coded('bt709', 'tv', 'yuv420p')},crop=33:17:exact=1`,
    ['-colorspace', 'bt709'],
  ],
  ['BT.601 in HD', '1280x720', coded('bt601', 'tv', 'yuv422p'), ['-colorspace', 'smpte170m']],
  ['full range', '32x32', coded('bt709', 'pc', 'yuv444p'), ['-colorspace', 'bt709', '-color_range', 'pc']],
  ['10 bits', '32x32', coded('bt709', 'tv', 'yuv422p10le'), ['-colorspace', 'bt709']],
  ['12 bits', '32x32', coded('bt709', 'tv', 'yuv444p12le'), ['-colorspace', 'bt709']],
  ['untagged SD', '720x576', `${coded('bt601', 'tv', 'yuv420p')},${UNTAGGED}`, []],
  ['untagged HD', '1280x720', `${coded('bt709', 'tv', 'yuv420p')},${UNTAGGED}`, []],
  ['RGB', '32x32', 'format=gbrp10le', []],
] as const)('%s comes out in its colour', async ([, size, filters, options]) => {
  const { picture, warnings } = await firstPicture(
    await encode('a.mkv', `${flat(size)},${filters}`, [...FFV1, ...options]),
  );
  expect(rgbAt(picture, picture.width - 1)).toSatisfy((colour) => isNear(colour, COLOUR, 3));
  expect(warnings).toEqual([]);
});

test.for([
  ['a.mkv', hdr('smpte2084'), [...FFV1, ...tags('smpte2084')], 'HDR (PQ)'],
  ['a.mkv', hdr('arib-std-b67'), [...FFV1, ...tags('arib-std-b67')], 'HDR (HLG)'],
  [
    'a.exr',
    'format=gbrpf32le,zscale=min=gbr:m=gbr:tin=iec61966-2-1:t=linear:pin=bt709:p=bt709',
    [],
    'linear light',
  ],
] as const)('%s through %s is shown as SDR, with a note', async ([name, filters, options, note]) => {
  const path = await encode(name, `${flat('32x32')},${filters}`, [...options]);
  const { picture, warnings } = await firstPicture(path);
  expect(rgbAt(picture)).toSatisfy((colour) => isNear(colour, COLOUR, 8));
  expect(warnings).toEqual([expect.stringContaining(note)]);
  expect(warnings[0]).toContain(path);
});

test.for(['hap', 'hap_alpha', 'hap_q'])(
  '%s reaches the GPU compressed, and looks as ffmpeg decodes it',
  async (format) => {
    const graph = "testsrc2=64x36,format=rgba,geq=r='r(X,Y)':g='g(X,Y)':b='b(X,Y)':a='255-Y*6'";
    const path = await encode('a.mov', graph, ['-c:v', 'hap', '-format', format, '-chunks', '3']);
    const { source } = open({ kind: 'file', path }, { live: false });
    await source.seek(0);
    const picture = source.take();
    expect(source.codings).toEqual([{ hap: 'dxt1', hap_alpha: 'dxt5', hap_q: 'ycocg' }[format]]);
    const { stdoutBytes } = await run(FULL_FFMPEG, [
      '-i',
      path,
      '-vf',
      'vflip,format=rgba',
      '-f',
      'rawvideo',
      '-',
    ]);
    const errors = [...picture.pixels].map((value, at) => Math.abs(value - stdoutBytes[at]));
    expect(Math.max(...errors)).toBeLessThanOrEqual(3);
    expect(rgbaAt(picture)[3]).toBeCloseTo(format === 'hap_alpha' ? 45 : 255, -1);
  },
);

test('H.264 crosses the pipe as YUV, and its chroma lands where ffmpeg puts it', async () => {
  const path = await encode('a.mp4', 'testsrc2=64x36,gblur=2', ['-pix_fmt', 'yuv420p', '-qp', '1']);
  const { source } = open({ kind: 'file', path }, { live: false });
  await source.seek(0);
  const picture = source.take();
  expect(source.codings).toEqual(['yuv420p']);
  const graph = 'zscale=min=170m:rin=tv:cin=left:filter=bilinear,format=gbrp,vflip,format=rgba';
  const { stdoutBytes } = await run(FULL_FFMPEG, ['-i', path, '-vf', graph, '-f', 'rawvideo', '-']);
  const errors = [...picture.pixels].map((value, at) => Math.abs(value - stdoutBytes[at]));
  expect(Math.max(...errors)).toBeLessThanOrEqual(3);
});
