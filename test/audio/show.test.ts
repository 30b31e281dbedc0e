import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defer, RGB, render, runGlisten, runOk, startShow, tempDir } from '../support/index.ts';
import { realClock } from './support/live.ts';
import { Pulse } from './support/pulse.ts';
import {
  amplitudeAt,
  bytes,
  clicks,
  concat,
  decode,
  encode,
  findClicks,
  RATE,
  tone,
} from './support/signals.ts';

/** Blue in silence, green at a tone's volume of 0.35, and red at half that. */
const METER = `uniform float volume;
void main() { gl_FragColor = vec4(volume > .1 && volume < .25, volume > .3, volume < .01, 1); }`;
const FLASH = 'uniform float level; void main() { gl_FragColor = vec4(vec3(level), 1); }';

const play = (args, options = {}) =>
  startShow({ ...options, files: { 'a.glsl': METER, ...options.files }, args: [...args, 'a.glsl'] });

describe('live', () => {
  test('the picture follows a microphone', async () => {
    const pulse = new Pulse();
    await pulse.start('hall');
    const show = await play(['--audio', 'mic'], { env: pulse.env });
    await show.waitForColour(RGB.blue);
    const hum = pulse.hum('hall', 1000);
    await show.waitForColour(RGB.green);
    await hum.stop('SIGKILL');
    await show.waitForColour(RGB.blue);
  });

  test('the picture follows a formula as it is edited', async () => {
    const formula = (gain) => `// floatbeat\n${gain} * sin(t)`;
    const show = await play(['--audio', 'a.bytebeat', '--mute'], { files: { 'a.bytebeat': formula(0.5) } });
    await show.waitForColour(RGB.green);
    show.save('a.bytebeat', formula(0.25));
    await show.waitForColour(RGB.red);
    expect((await show.stop()).code).toBe(0);
  });

  test('a generator on stdin is held back, and heard', async () => {
    const pulse = new Pulse();
    await pulse.start('hall');
    const heard = [];
    pulse.record('hall', (samples) => heard.push(samples));
    const started = realClock();
    const show = await play(['--audio', '-', '--audio-format', 'f32:44100:1'], {
      input: 'open',
      env: pulse.env,
    });
    const second = bytes(tone(1000, 1));
    let secondsTaken = 0;
    const write = (error) => {
      if (error) return;
      secondsTaken++;
      show.child.stdin.write(second, write);
    };
    show.child.stdin.write(second, write);

    await show.waitForColour(RGB.green);
    await show.until(() => amplitudeAt(concat(heard.slice(-50)), 1000) > 0.4, { intervalMs: 100 });
    await show.until(() => secondsTaken >= 8);
    // The pipe and our own reserve hold a few seconds between them.
    expect(secondsTaken).toBeLessThan(realClock() - started + 6);
    expect((await show.stop()).code).toBe(0);
  });

  test('a recorder on stdin is followed, not played back, and silent when it stops', async () => {
    const pulse = new Pulse();
    const args = ['--audio', '-', '--audio-format', 'f32:44100:1'];
    const show = await play(args, { input: 'open', env: pulse.env });
    const recorder = setInterval(() => show.child.stdin.write(bytes(tone(1000, 0.02))), 20);
    defer(() => clearInterval(recorder));
    await show.waitForColour(RGB.green);
    clearInterval(recorder);
    await show.waitForColour(RGB.blue);
    // No sound server is running, so any try at playing would have been reported.
    expect(show.stderr).not.toMatch(/speakers/);
    expect((await show.stop()).code).toBe(0);
  });

  test('raw sound with no --audio-format is explained, and the show goes on', async () => {
    const show = await play(['--audio', '-'], { input: Buffer.alloc(8000, 128) });
    await show.waitForLine(/no WAV header. Describe it with --audio-format/);
    await show.waitForColour(RGB.blue);
  });

  test('a missing file ends the start with one clear line', async () => {
    const args = ['--headless', '--audio', 'gone.wav', 'a.glsl'];
    const { code, stderr } = await runGlisten(args, { cwd: tempDir({ 'a.glsl': METER }) });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^.*There is no file "gone.wav".*\n$/)]);
  });
});

describe('render --audio', () => {
  const brightness = async (args, options = {}) => {
    const all = ['--fps', '30', '--duration', '2', ...args, 'a.glsl'];
    const { frames } = await render({ files: { 'a.glsl': FLASH }, args: all, ...options });
    return frames.map((frame) => frame.pixel(0, 0)[0]);
  };

  test('a click flashes in the next frame, alike from a file and from stdin, and sooner with an offset', async () => {
    const path = await encode(tempDir(), 'click.wav', clicks([1], 2));
    const frames = await brightness(['--audio', path]);
    expect(frames.findIndex((value) => value > 0)).toBe(31);
    expect(frames[31]).toBeGreaterThan(128);
    expect(await brightness(['--audio', '-'], { input: readFileSync(path) })).toEqual(frames);
    expect((await brightness(['--audio', path, '--audio-offset', '100'])).slice(0, -3)).toEqual(
      frames.slice(3),
    );
  });

  test('a video is as long as the sound on stdin, and holds it', async () => {
    const cwd = tempDir({ 'a.glsl': FLASH });
    const audio = ['--audio', '-', '--audio-format', `f32:${RATE}:1`];
    const args = ['render', ...audio, '--fps', '30', '--size', '32x32', '--out', 'a.mp4', 'a.glsl'];
    expect(await runGlisten(args, { cwd, input: bytes(clicks([1], 2)) })).toMatchObject({ code: 0 });

    const probe = [
      '-v',
      'error',
      '-select_streams',
      'v',
      '-show_entries',
      'stream=nb_frames',
      '-of',
      'csv=p=0',
    ];
    expect(Number(await runOk('ffprobe', [...probe, 'a.mp4'], { cwd }))).toBe(60);
    const times = [];
    findClicks(times)(await decode(join(cwd, 'a.mp4')), 0);
    expect(times).toEqual([expect.closeTo(1, 2)]);
  });

  test("each host's shaders read the sound from their own texture", async () => {
    const path = await encode(tempDir(), 'a.wav', tone((48 * RATE) / 2048, 2, { amplitude: 0.01 }));
    const shaders = {
      169: 'uniform sampler2D spectrum; void main() { gl_FragColor = texelFetch(spectrum, ivec2(48, 0), 0); }',
      84: 'void mainImage(out vec4 c, in vec2 p) { c = texelFetch(iChannel0, ivec2(48, 0), 0) * 84. / 169.; }',
      51: `#version 410 core
uniform float fGlobalTime; uniform vec2 v2Resolution; uniform sampler1D texFFT;
layout(location = 0) out vec4 out_color;
void main() { out_color = vec4(10. * texelFetch(texFFT, 48, 0).r); }`,
    };
    for (const [red, shader] of Object.entries(shaders)) {
      expect((await brightness(['--audio', path], { files: { 'a.glsl': shader } })).at(-1)).toBe(Number(red));
    }
  });
});
