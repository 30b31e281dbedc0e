import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openOfflineAudio } from '../../src/audio/offline.ts';
import { UserError } from '../../src/errors.ts';
import { defer, descendants, RunningProcess, runOk, tempDir, until } from '../support/index.ts';
import { listen } from './support/live.ts';
import {
  amplitudeAt,
  bytes,
  clicks,
  decode,
  encode,
  findClicks,
  namedPipe,
  peak,
  RATE,
  tone,
} from './support/signals.ts';

const decoders = () => descendants(process.pid).filter(({ args }) => args.includes('pcm_f32le'));

function openFiles() {
  // The listing's own descriptor is closed by the time that it is looked at.
  const links = readdirSync('/proc/self/fd').map((fd) => `/proc/self/fd/${fd}`);
  return links.filter(existsSync).map((link) => readlinkSync(link));
}

describe('decoding', () => {
  test.each([
    ['8-bit.wav', '-c:a pcm_u8 -ar 8000'],
    ['16-bit.wav', '-c:a pcm_s16le -af pan=stereo|c0=c0|c1=c0'],
    ['24-bit.wav', '-c:a pcm_s24le -ar 96000'],
    ['float.wav', '-c:a pcm_f32le -ar 48000'],
    ['ten channels.wav', `-filter_complex ${'[0]'.repeat(10)}amerge=10`],
    ["-déjà vu: 100% 'live'.flac", '-ar 22050'],
    ['song.mp3', '-q:a 2'],
    ['song.opus', '-b:a 96k'],
  ])('%s keeps its length, pitch and level', async (name, args) => {
    const samples = await decode(await encode(tempDir(), name, tone(440, 1), args.split(' ')));
    expect(Math.abs(samples.length - RATE)).toBeLessThan(10);
    expect(amplitudeAt(samples, 440)).toBeCloseTo(0.5, 1);
  });

  test('a raw file is read by --audio-format', async () => {
    const path = join(tempDir({ 'a.raw': bytes(tone(440, 0.1)) }), 'a.raw');
    expect(await decode(path, { format: 'f32:44100:1' })).toEqual(tone(440, 0.1));
  });

  test.each([
    ['missing.wav', undefined, /There is no file ".*missing.wav". --audio takes/],
    ['.', undefined, /is not a file/],
    ['notes.wav', undefined, /Cannot play .*notes.wav: Invalid data.*Give a sound file/],
    ['a.raw', undefined, /Describe it with --audio-format/],
    ['notes.wav', 'u8:8000:1', /--audio-format is for stdin/],
    ['empty.pcm', 'u8:8000:1', /holds no sound/],
  ])('%s is refused, live and offline', async (name, format, message) => {
    const source = join(tempDir({ 'notes.wav': 'not sound', 'a.raw': 'abc', 'empty.pcm': '' }), name);
    const opening = [listen(source, { format }), openOfflineAudio({ source, format, offsetMs: 0 })];
    for (const { reason } of await Promise.allSettled(opening)) {
      expect(reason).toBeInstanceOf(UserError);
      expect(reason.message).toMatch(message);
    }
  });

  test('a film with no sound track says so', async () => {
    const path = join(tempDir(), 'film.mkv');
    await runOk('ffmpeg', ['-f', 'lavfi', '-i', 'color=s=16x16:d=0.1', path]);
    await expect(decode(path)).rejects.toThrow(/it has no sound track/);
  });

  test('a microphone is refused', async () => {
    await expect(decode('mic')).rejects.toThrow(/only in a live show/);
  });

  test('a reader that stops early leaves no ffmpeg behind', async () => {
    await decode(await encode(tempDir(), 'long.flac', new Float32Array(60 * RATE)), { seconds: 1 });
    await expect.poll(decoders).toEqual([]);
  });

  test.each(['wav', 'flac', 'mp3'])('%s is recognised on a pipe', async (type) => {
    const dir = tempDir();
    const [file, pipe] = [
      await encode(dir, `a.${type}`, tone(440, 1), ['-ar', '48000']),
      await namedPipe(dir),
    ];
    const [samples] = await Promise.all([decode(pipe), writeFile(pipe, readFileSync(file))]);
    expect(amplitudeAt(samples.subarray(0, RATE), 440)).toBeCloseTo(0.47, 1);
  });
});

describe('a live file', () => {
  test.each([
    ['from memory', 0.25, 2],
    ['by opening it again', 31, 33],
  ])('loops to the sample %s', async (_, length, played) => {
    const sound = clicks([0, length - 0.02], length);
    const live = await listen(await encode(tempDir(), 'a.wav', sound, ['-c:a', 'pcm_f32le']));
    await live.playTo(played);
    const samples = live.samples();
    expect(samples.length).toBe(played * RATE);
    expect(samples.findIndex((sample, i) => sample !== sound[i % sound.length])).toBe(-1);
    expect(live.warnings).toEqual([]);
  });

  test.each([0, 200, -200])('with an offset of %i ms, shows a click that much sooner', async (offsetMs) => {
    const times = [];
    const path = await encode(tempDir(), 'a.wav', clicks([1], 2));
    await (await listen(path, { offsetMs, onSamples: findClicks(times) })).playTo(1.5);
    expect(times).toEqual([expect.closeTo(1 - offsetMs / 1000, 4)]);
  });

  test('goes on from where it was after the machine has slept', async () => {
    const live = await listen(await encode(tempDir(), 'a.wav', tone(440, 5)));
    await live.playTo(1);
    live.feed.read(3600);
    live.now = 3600.1;
    await until(() => live.count > RATE);
    expect(live.count).toBe(Math.round(1.1 * RATE));
  });
});

describe('a live pipe', () => {
  test('that holds a short sound plays it from its start in real time, then says that it has ended', async () => {
    const [pipe, times] = [await namedPipe(tempDir()), []];
    const live = await listen(pipe, { format: 'f32:44100:1', onSamples: findClicks(times) });
    await writeFile(pipe, bytes(clicks([0.1, 0.7], 1)));
    // While the clock stands still the pipe is closed only once it has been read to its end.
    await until(() => !openFiles().includes(pipe));
    await live.playTo(0.5);
    expect([times.length, live.infos]).toEqual([1, []]);
    await live.playTo(1.5);
    expect(times).toEqual([expect.closeTo(0.1, 4), expect.closeTo(0.7, 4)]);
    expect(live.infos).toEqual([`The sound from ${pipe} has come to its end.`]);
  });
});

describe('offline', () => {
  async function open(source, options = {}) {
    const audio = await openOfflineAudio({ source, offsetMs: 0, ...options });
    defer(() => audio.close());
    return audio;
  }

  async function loudnessAt(audio, clock) {
    await audio.advance(clock);
    audio.read(clock);
    return peak(audio.texture('isf:audio').data.map((value) => value - 0.5));
  }

  test.each([0, 250, -250])('never looks ahead, with an offset of %i ms', async (offsetMs) => {
    const audio = await open(await encode(tempDir(), 'a.flac', clicks([1], 2)), { offsetMs });
    const moment = 1 - offsetMs / 1000;
    expect(await loudnessAt(audio, moment)).toBe(0);
    expect(await loudnessAt(audio, moment + 1 / RATE)).toBeCloseTo(0.4);
  });

  test('knows the exact length, and is silent after it', async () => {
    const path = await encode(tempDir(), 'a.mp3', tone(440, 1.5), ['-q:a', '5']);
    const audio = await open(path);
    expect(audio.duration).toBe(1.5);
    expect(await audio.soundtrack(1)).toBe(path);
    expect(await loudnessAt(audio, 1.4)).toBeGreaterThan(0.2);
    expect(await loudnessAt(audio, 5)).toBe(0);
  });

  test('takes only what it needs of an endless pipe, and removes its copy', async () => {
    const pipe = await namedPipe(tempDir());
    new RunningProcess('ffmpeg', ['-y', '-f', 'lavfi', '-i', 'sine=440:r=8000', '-f', 'u8', pipe]);
    const audio = await open(pipe, { format: 'u8:8000:1', until: 2 });
    expect(audio.duration).toBe(2);
    const soundtrack = await audio.soundtrack(2);
    expect(amplitudeAt(await decode(soundtrack), 440)).toBeCloseTo(0.125, 2);
    audio.close();
    expect(existsSync(soundtrack)).toBe(false);
  });

  test("a formula's soundtrack is the very sound that is analysed", async () => {
    const path = join(tempDir({ 'a.bytebeat': 'random() * 255' }), 'a.bytebeat');
    const audio = await open(path);
    expect(audio.duration).toBeUndefined();
    expect(await decode(await audio.soundtrack(0.5))).toEqual(await decode(path, { seconds: 0.5 }));
  });
});
