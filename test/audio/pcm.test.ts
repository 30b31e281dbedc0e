import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ByteReader } from '../../src/audio/pcm/byte-reader.ts';
import { parsePcmFormat } from '../../src/audio/pcm/format.ts';
import { readRaw } from '../../src/audio/pcm/raw.ts';
import { toMono } from '../../src/audio/pcm/stereo.ts';
import { readWav, wavHeader } from '../../src/audio/pcm/wav.ts';
import { UsageError, UserError } from '../../src/errors.ts';
import { run } from '../support/index.ts';
import { amplitudeAt, bytes, concat, peak, RATE, tone } from './support/signals.ts';

const SEEDED = { seed: 4, numRuns: 100 };
const readerOf = (...chunks) => new ByteReader(Readable.from(chunks));

async function collect(stream) {
  const blocks = [];
  for await (const block of stream) blocks.push(toMono(block));
  return concat(blocks);
}

const raw = (format, ...chunks) => collect(readRaw(readerOf(...chunks), parsePcmFormat(format)));
const wav = (...chunks) => collect(readWav(readerOf(...chunks), 'stdin'));

function chunk(id, body) {
  const header = Buffer.from(`${id}....`);
  header.writeUInt32LE(body.length, 4);
  return Buffer.concat([header, body, Buffer.alloc(body.length % 2)]);
}

describe('--audio-format', () => {
  test.each([
    ['u8:8000:1', { encoding: 'u8', rate: 8000, channels: 1 }],
    ['S16_LE:44100:2', { encoding: 's16', littleEndian: true, channels: 2 }],
    [' f32be : 48000 ', { encoding: 'f32', littleEndian: false, channels: 1 }],
  ])('reads %s', (text, format) => {
    expect(parsePcmFormat(text)).toMatchObject(format);
  });

  test.each([
    ['u7:8000:1', /The types are u8, s8, s16/],
    ['8000', /TYPE:RATE:CHANNELS/],
    ['u8:8:1', /rate must be 1000 to 768000, not 8/],
    ['u8:8000:0', /1 to 128 channels/],
  ])('refuses %s', (text, message) => {
    expect(() => parsePcmFormat(text)).toThrow(message);
  });

  test('any text is a usable format or a usage error', () => {
    const texts = fc.oneof(fc.string(), fc.stringMatching(/^[usf](8|16|32)(le)?:\d{1,9}:\d{1,4}$/));
    const outcome = (text) => {
      try {
        const { rate, channels } = parsePcmFormat(text);
        return rate >= 1000 && channels >= 1;
      } catch (error) {
        return error instanceof UsageError;
      }
    };
    fc.assert(fc.property(texts, outcome), SEEDED);
  });
});

describe('raw samples', () => {
  test.each(['u8', 's8', 's16le', 's16be', 's24le', 's24be', 's32le', 'f32be', 'f64le'])(
    '%s reads as ffmpeg wrote it',
    async (type) => {
      const sound = tone(1000, 0.02);
      const args = ['-v', 'error', '-f', 'f32le', '-i', '-', '-f', type, '-'];
      const { stdoutBytes } = await run('ffmpeg', args, { input: bytes(sound) });
      const read = await raw(`${type}:44100:1`, stdoutBytes);
      expect(read.length).toBe(sound.length);
      expect(peak(read.map((sample, i) => sample - sound[i]))).toBeLessThan(type.endsWith('8') ? 0.01 : 1e-4);
    },
  );

  test.each([8000, 22050, 48000, 192000])('%i Hz keeps its length, level and timing', async (rate) => {
    const read = await raw(`f32:${rate}:1`, bytes(tone(1000, 0.5, { rate })));
    const expected = tone(1000, 0.5);
    expect(read.length).toBe(RATE / 2);
    expect(peak(read.map((sample, i) => sample - expected[i]).subarray(200, -200))).toBeLessThan(0.002);
  });

  test('sound above our range does not fold down into it', async () => {
    const read = await raw('f32:96000:1', bytes(tone(34100, 0.2, { rate: 96000 })));
    expect(amplitudeAt(read, 10000)).toBeLessThan(0.001);
  });

  test('every channel counts alike', async () => {
    const frames = new Float32Array([0.6, 0, 0, 0, 0, 0, 0, 0, 0, 0.6, 0, 0]);
    expect([...(await raw('f32:44100:6', bytes(frames)))]).toEqual([
      expect.closeTo(0.1),
      expect.closeTo(0.1),
    ]);
  });

  test('floats that are no numbers do not get through', async () => {
    expect([...(await raw('f32:44100:1', bytes(new Float32Array([NaN, Infinity]))))]).toEqual([0, 16]);
  });

  test('the result does not depend on how the bytes are cut up', async () => {
    const formats = fc.constantFrom('u8:8000:1', 's24:48000:2', 's16:44100:3');
    const pieces = fc.array(fc.uint8Array({ maxLength: 60 }), { maxLength: 12 });
    const property = fc.asyncProperty(formats, pieces, async (format, chunks) => {
      const [cut, whole] = [await raw(format, ...chunks), await raw(format, Buffer.concat(chunks))];
      expect(cut.length).toBe(whole.length);
      expect(peak(cut.map((sample, i) => sample - whole[i]))).toBeLessThan(1e-3);
    });
    await fc.assert(property, SEEDED);
  });
});

describe('WAV streams', () => {
  const start = wavHeader().subarray(0, 36);
  const stereo = bytes(new Float32Array([0.5, 0.5, -0.25, -0.25]));

  test('tags before and after the samples are not played, and files may follow one another', async () => {
    const tags = chunk('LIST', Buffer.from('INFOodd'));
    const file = Buffer.concat([start, tags, chunk('data', stereo), tags]);
    expect([...(await wav(file, file))]).toEqual([0.5, -0.25, 0.5, -0.25]);
  });

  test.each([0, 0x7ffff000, 0x80000000])('a length of %i means until the end', async (length) => {
    const header = wavHeader();
    header.writeUInt32LE(length, 40);
    expect([...(await wav(header, stereo))]).toEqual([0.5, -0.25]);
  });

  test('a compressed WAV is refused with a way out', async () => {
    const header = wavHeader();
    header.writeUInt16LE(7, 20);
    await expect(wav(header, stereo)).rejects.toThrow(/not plain PCM. Give --audio the file's name/);
  });

  test('a damaged header gives finite sound or a clear error', async () => {
    const damage = fc.array(fc.tuple(fc.nat(43), fc.nat(255)), { maxLength: 4 });
    const property = fc.asyncProperty(damage, fc.nat(70), async (changes, length) => {
      const file = Buffer.concat([wavHeader(), stereo]);
      for (const [at, value] of changes) file[at] = value;
      return wav(file.subarray(0, length)).then(
        (samples) => samples.every(Number.isFinite),
        (error) => error instanceof UserError,
      );
    });
    await fc.assert(property, { ...SEEDED, numRuns: 500 });
  });
});
