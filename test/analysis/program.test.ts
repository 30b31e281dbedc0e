import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { encode } from '../audio/support/signals.ts';
import { Image, isNear, RGB, render, runGlisten, startShow, tempDir } from '../support/index.ts';
import { listen } from './listen.ts';
import { fourToTheFloor } from './music.ts';
import { delays, fMeasure, within } from './scoring.ts';

const music = fourToTheFloor([{ bpm: 128, seconds: 8 }], 1);
const pcm = Buffer.from(music.samples.buffer);
const RAW = ['--audio-format', 'f32le:44100:1'];

const encoded = (name: string, options?: string[]): Promise<string> =>
  encode(tempDir(), name, music.samples, options);

async function analyze(args: string[], input?: Buffer): Promise<string> {
  const { code, stdout, stderr } = await runGlisten(['analyze', ...args], { input });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

const shader = (colour: string): string =>
  `#include "audio.glsl"\nvoid main() { gl_FragColor = vec4(${colour}, 1.0); }`;

describe('glisten analyze', () => {
  test('--json gives the tempo and the times, from a pipe', async () => {
    const found = JSON.parse(await analyze(['--json', ...RAW, '-'], pcm));
    expect(Object.keys(found)).toEqual([
      'bpm',
      'beats',
      'onsets',
      'kick',
      'snare',
      'hat',
      'downbeats',
      'drops',
    ]);
    expect(found.bpm).toBeCloseTo(128, 0);
    expect(fMeasure(within(found.beats, 4.2), within(music.beats, 4.2), 0.025)).toBe(1);
    const { hits } = listen(music.samples).timeline;
    for (const [key, name] of Object.entries({ onsets: 'onset', kick: 'kick', snare: 'snare', hat: 'hat' })) {
      expect(found[key], key).toEqual(hits[name].map((time) => expect.closeTo(time, 2.9)));
    }
  });

  test.each([
    ['café 22k.wav', ['-ar', '22050']],
    ['48k.flac', ['-ar', '48000', '-ac', '2']],
    ['96k.wav', ['-ar', '96000', '-c:a', 'pcm_s24le']],
  ])('the sample rate of %s changes neither hits nor beats', async (name, options) => {
    const found = JSON.parse(await analyze(['--json', await encoded(name, options)]));
    const { hits, beats } = listen(music.samples).timeline;
    expect(fMeasure(found.kick, hits.kick, 0.01)).toBe(1);
    expect(fMeasure(found.onsets, hits.onset, 0.01)).toBe(1);
    expect(fMeasure(within(found.beats, 4.2), within(beats, 4.2), 0.005)).toBe(1);
  });

  test('its times are those at which a render lights up', async () => {
    const path = await encoded('a.wav');
    const found = JSON.parse(await analyze(['--json', '--duration', '5', path]));
    const { frames } = await render({
      files: { 'a.glsl': shader('step(1.0, kick), fract(beat), 0.0') },
      args: ['a.glsl', '--audio', path, '--fps', '25', '--duration', '5'],
    });
    const colours = frames.map((frame) => frame.centre);
    const lit = colours.flatMap(([red], i) => (red > 0 ? [i / 25] : []));
    const wrapped = colours.flatMap(([, green], i) => (green < colours[i - 1]?.[1] ? [i / 25] : []));
    for (const [shown, times] of [
      [lit, found.kick],
      [wrapped, found.beats],
    ]) {
      const due = within(times, 0, 4.96).map((time) => time + 0.02);
      expect(due.length).toBeGreaterThan(3);
      expect(fMeasure(shown, due, 0.024)).toBe(1);
    }
  });

  test('the summary counts what was heard', async () => {
    const text = await analyze([await encoded('a.wav')]);
    expect(text).toMatch(/^length +0:08\.0\nbeat +12[78]\.\d BPM/);
    expect(text).toContain(`kick    ${music.kick.length} hits`);
    expect(text).toMatch(/^level +mean 0\.[1-9]\d, peak 1\.00$/m);
  });

  test('--plot marks each kick at its time', async () => {
    const path = join(tempDir(), 'plot.png');
    await analyze(['--plot', path, ...RAW, '-'], pcm);
    const plot = await Image.read(path);
    const [left, width, kickLane] = [70, 1600, 447];
    const marks = Array.from({ length: width }, (_, x) => x)
      .filter((x) => isNear(plot.pixel(left + x, kickLane), [255, 107, 87]))
      .map((x) => (8 * x) / width);
    expect(marks).toHaveLength(music.kick.length);
    expect(delays(marks, music.kick)).toHaveLength(music.kick.length);
  });

  test.each([1, 44100])('%d silent samples have no tempo and no hits, and still plot', async (count) => {
    const path = join(tempDir(), 'plot.png');
    const text = await analyze(['--json', '--plot', path, ...RAW, '-'], Buffer.alloc(4 * count));
    expect(text).toBe(
      '{"bpm":0,"beats":[],"onsets":[],"kick":[],"snare":[],"hat":[],"downbeats":[],"drops":[]}\n',
    );
    expect((await Image.read(path)).width).toBe(1700);
  });

  test('a formula, which has no end, is heard for a minute', async () => {
    const path = join(tempDir({ 'a.bytebeat': 't*(t>>10&42)' }), 'a.bytebeat');
    expect(await analyze([path])).toMatch(/^length +1:00\.0\n/);
  });

  test.each([
    [[], 2, "missing required argument 'AUDIO'"],
    [['mic'], 2, 'A microphone works only in a live show'],
    [['--plot', 'tune.bytebeat', 'tune.bytebeat'], 2, 'ends in .png'],
    [['--duration', '0', 'tune.bytebeat'], 2, 'Give a number'],
    [['gone.wav'], 1, 'There is no file "gone.wav"'],
    [['notes.wav'], 1, 'Give a sound file that ffmpeg reads'],
    [['--plot', 'no/a.png', '--duration', '1', 'tune.bytebeat'], 1, 'there is no folder no'],
  ])('%j ends with %d and a reason', async (args, status, reason) => {
    const cwd = tempDir({ 'notes.wav': 'not a sound' });
    copyFileSync(bundled('shaders/tune.bytebeat'), join(cwd, 'tune.bytebeat'));
    const { code, stdout, stderr } = await runGlisten(['analyze', ...args], { cwd });
    expect({ code, stdout }).toEqual({ code: status, stdout: '' });
    expect(stderr).toContain(reason);
    expect(readdirSync(cwd)).toHaveLength(2);
  });
});

describe('overriding the tempo', () => {
  test('--bpm wins over the music in a render', async () => {
    const { image } = await render({
      files: { 'a.glsl': shader('bpm / 255.0, beat / 15.0, 0.0') },
      args: ['a.glsl', '--audio', await encoded('a.wav'), '--bpm', '90', '--start', '6'],
    });
    expect(image.centre).toEqual([90, 153, 0]);
  });

  test('live, `bpm N` and taps win over the music, and `bpm 0` goes back to it', async () => {
    const show = await startShow({
      files: { 'a.glsl': shader('float(abs(bpm - 128.0) < 2.0), float(bpm == 500.0), 0.0') },
      args: ['a.glsl', '--mute', '--audio', await encoded('a.wav')],
    });
    await show.waitForColour(RGB.red);
    show.send('glisten bpm 500;');
    await show.waitForColour(RGB.green);
    show.send('glisten bpm 0;');
    await show.waitForColour(RGB.red);
    show.send('glisten bpm 500;');
    await show.waitForColour(RGB.green);
    // No tapped tempo can be as high as 500.
    const tapping = setInterval(() => show.send('glisten tap;'), 250);
    await show.waitForColour(RGB.black).finally(() => clearInterval(tapping));
  });
});
