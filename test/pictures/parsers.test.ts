import { Readable } from 'node:stream';
import fc from 'fast-check';
import { uncompressSync } from 'snappy';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../src/errors.ts';
import { decodeBmp } from '../../src/media/input/bmp.ts';
import { parseHapFrame } from '../../src/media/input/hap.ts';
import { byteLength } from '../../src/media/input/layout.ts';
import { LiveviewParser } from '../../src/media/input/liveview.ts';
import { PictureRing, sharePictures } from '../../src/media/input/picture-ring.ts';
import { directPipe, streamPipe } from '../../src/media/input/pixel-pipe.ts';
import { shapeOf } from '../../src/media/input/raw-video.ts';
import { decodeTga } from '../../src/media/input/tga.ts';
import { run, tempDir } from '../support/index.ts';
import { FULL_FFMPEG, liveviewPacket } from './rigs.ts';

const SEEDED = { seed: 3, numRuns: 300 };
const cutSizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });

function* cut(bytes: Buffer, sizes: number[]) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length] ?? 1;
    yield bytes.subarray(at, at + size);
    at += size;
  }
}

/** A picture of 21x7, with runs, noise and varying alpha, as ffmpeg encodes it and as it decodes that. */
async function encoded(codec: string, options: string[]) {
  const source = "testsrc2=22x8,format=rgba,crop=21:7,geq=r='r(X,Y)':g='g(X,Y)':b='b(X,Y)':a='255-Y*30'";
  const output = ['-frames:v', '1', '-c:v', codec, ...options, '-f', 'image2pipe', '-'];
  const { stdoutBytes: file } = await run(FULL_FFMPEG, ['-f', 'lavfi', '-i', source, ...output]);
  const decode = ['-f', 'image2', '-c:v', codec, '-i', 'picture', '-pix_fmt', 'rgba', '-f', 'rawvideo', '-'];
  return { file, pixels: (await run(FULL_FFMPEG, decode, { cwd: tempDir({ picture: file }) })).stdoutBytes };
}

function survivesDamage(decode: typeof decodeTga, file: Buffer) {
  const edits = fc.array(fc.tuple(fc.nat(60), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(edits, fc.nat(file.length * 2), (changes, length) => {
    const damaged = Buffer.from(file);
    for (const [at, value] of changes) damaged[at] = value;
    let picture: ReturnType<typeof decode>;
    try {
      picture = decode(damaged.subarray(0, length));
    } catch (error) {
      return error instanceof UserError;
    }
    return picture.pixels.length === byteLength(picture);
  });
  fc.assert(property, SEEDED);
}

describe('liveview', () => {
  const packets = fc.array(
    fc.record({
      garbage: fc.uint8Array({ maxLength: 200, size: 'max' }),
      payload: fc.uint8Array({ maxLength: 400, size: 'max' }),
      type: fc.constantFrom(1, 1, 2, 0x11),
      padding: fc.nat(255),
    }),
  );

  test('finds every JPEG, with padding, other types and garbage, however the stream is cut', () => {
    const property = fc.property(packets, cutSizes, (sent, sizes) => {
      const stream = Buffer.concat(
        sent.flatMap((part) => [part.garbage, liveviewPacket(part.payload, part)]),
      );
      const parser = new LiveviewParser();
      const found = [...cut(stream, sizes)].flatMap((chunk) => parser.push(chunk));
      expect(found).toEqual(sent.filter(({ type }) => type === 1).map(({ payload }) => Buffer.from(payload)));
    });
    fc.assert(property, SEEDED);
  });

  test('takes no header from inside a payload, and none that claims too much', () => {
    const inner = liveviewPacket(Buffer.from('inner'));
    const boastful = liveviewPacket(Buffer.alloc(0)).fill(0xff, 12, 15);
    const stream = Buffer.concat([
      liveviewPacket(inner, { type: 2 }),
      boastful,
      liveviewPacket(Buffer.from('real')),
    ]);
    expect(new LiveviewParser().push(stream).map(String)).toEqual(['real']);
  });
});

describe('raw video', () => {
  const PIPES = {
    stream: async (chunks: Iterable<Buffer>) => streamPipe(Readable.from(chunks)),
    async direct(chunks: Iterable<Buffer>) {
      const pipe = await directPipe();
      Readable.from(chunks).pipe(pipe.writeEnd);
      return pipe;
    },
  };

  test.for(Object.entries(PIPES))(
    'a %s pipe gives back each picture, however it is cut',
    async ([, open]) => {
      const pictures = fc.array(fc.uint8Array({ minLength: 1, maxLength: 200 }));
      const property = fc.asyncProperty(pictures, cutSizes, async (sent, sizes) => {
        const filler = await open(cut(Buffer.concat(sent), sizes));
        for (const pixels of sent) {
          const read = new Uint8Array(pixels.length);
          expect([await filler.fill(read), read]).toEqual([true, pixels]);
        }
        expect(await filler.fill(new Uint8Array(1))).toBe(false);
      });
      await fc.assert(property, { ...SEEDED, numRuns: 100 });
    },
  );

  test.for(['xxx', ' fmt:nv12 sar:1/1 s:4x4', ' fmt:rgba sar:1/1 s:0x4', ' fmt:rgba sar:1/1 s:65x4'])(
    'refuses the description %j',
    (line) => {
      const job = { input: [], layout: { maxSide: 64, firstRow: 'top' }, untagged: {} } as const;
      expect(() => shapeOf(line, '', job)).toThrow('not a picture');
    },
  );
});

describe('HAP', () => {
  test.for([
    ['snappy', '1'],
    ['snappy', '4'],
    ['none', '2'],
  ])(
    'a frame with %s in %s chunks is read whole, and survives damage',
    async ([compressor = '', chunks = '']) => {
      const options = ['-c:v', 'hap', '-compressor', compressor, '-chunks', chunks, '-f', 'rawvideo', '-'];
      const source = ['-f', 'lavfi', '-i', 'smptebars=64x32', '-frames:v', '1'];
      const { stdoutBytes: frame } = await run(FULL_FFMPEG, [...source, ...options]);
      const { stdoutBytes: plain } = await run(FULL_FFMPEG, [
        ...source,
        ...options.with(3, 'none').with(5, '1'),
      ]);
      const unpacked = parseHapFrame(frame, 1024).map(({ bytes, isPacked }) =>
        isPacked ? uncompressSync(bytes) : bytes,
      );
      expect(Buffer.concat(unpacked)).toEqual(plain.subarray(-1024));

      const edits = fc.array(fc.tuple(fc.nat(60), fc.nat(255)), { maxLength: 4 });
      const property = fc.property(edits, fc.nat(frame.length * 2), (changes, length) => {
        const damaged = Buffer.from(frame);
        for (const [at, value] of changes) damaged[at] = value;
        try {
          return parseHapFrame(damaged.subarray(0, length), 1024).length > 0;
        } catch (error) {
          return error instanceof UserError;
        }
      });
      fc.assert(property, SEEDED);
    },
  );
});

describe('TGA', () => {
  test.for([
    ['bgra', '0'],
    ['bgra', '1'],
    ['bgr24', '1'],
    ['rgb555le', '0'],
    ['gray', '1'],
    ['pal8', '1'],
  ])('reads %s with rle %s as ffmpeg does, and survives damage', async ([format = '', rle = '']) => {
    const { file, pixels } = await encoded('targa', ['-pix_fmt', format, '-rle', rle]);
    const picture = decodeTga(file);
    expect(picture).toMatchObject({ width: 21, height: 7 });
    const errors = [...picture.pixels].map((value, at) => Math.abs(value - pixels.readUInt8(at)));
    expect(Math.max(...errors)).toBeLessThanOrEqual(format === 'rgb555le' ? 1 : 0);
    survivesDamage(decodeTga, file);
  });

  test('follows the origin bits, and takes an unused fourth byte for opaque', () => {
    const reds = (flags: number) => {
      const header = Buffer.from([0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, 32, flags]);
      const { pixels } = decodeTga(
        Buffer.concat([header, ...[1, 2, 3, 4].map((red) => Buffer.from([0, 0, red, 0]))]),
      );
      return [pixels[0], pixels[4], pixels[8], pixels[12], pixels[3]];
    };
    expect(reds(0x00)).toEqual([3, 4, 1, 2, 255]);
    expect(reds(0x28)).toEqual([1, 2, 3, 4, 0]);
    expect(reds(0x30)).toEqual([2, 1, 4, 3, 255]);
  });
});

test('a BMP with padded rows reads as ffmpeg reads it, and survives damage', async () => {
  const { file, pixels } = await encoded('bmp', ['-pix_fmt', 'bgr24']);
  expect(decodeBmp(file)).toEqual({ width: 21, height: 7, pixels });
  survivesDamage(decodeBmp, file);
});

test('a ring of three gives the newest picture, and never writes to the one in use', () => {
  const property = fc.property(fc.array(fc.boolean(), { size: 'medium' }), (turns) => {
    const size = { width: 1, height: 1 };
    const shared = sharePictures({ ...size, coding: { ...size, format: 'rgba', flip: false } }, 3);
    const [writer, reader] = [new PictureRing(shared), new PictureRing(shared)];
    let [written, taken, inUse] = [0, 0, undefined];
    for (const writes of turns) {
      if (writes) {
        writer.claim().fill(++written);
        writer.publish({ from: 0, to: 1 });
        // The next is begun at once, as a camera's is.
        writer.claim().fill(255);
      } else {
        inUse = reader.read()?.picture.pixels;
        taken = written;
      }
      expect(inUse?.[0] ?? 0).toBe(taken);
    }
  });
  fc.assert(property, SEEDED);
});
