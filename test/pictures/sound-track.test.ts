import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeAudio } from '../../src/audio/decode.ts';
import { wavHeader } from '../../src/audio/pcm/wav.ts';
import { ANALYSIS_RATE } from '../../src/audio/types.ts';
import { GREEN, runGlisten, runOk, tempDir } from '../support/index.ts';

async function samplesOf(path: string) {
  const samples = [];
  for await (const block of decodeAudio(path)) samples.push(...block);
  return samples;
}

const toneAt = async (path: string) =>
  (await samplesOf(path)).findIndex((sample) => Math.abs(sample) > 0.3) / ANALYSIS_RATE;

async function renderWith(cwd: string, audio: string) {
  const args = `render a.glsl --audio ${audio} --size 16x16 --fps 10 --duration 1.5 --out x.mp4`.split(' ');
  expect(await runGlisten(args, { cwd })).toMatchObject({ code: 0 });
  return join(cwd, 'x.mp4');
}

test.for([
  ['late.mp4', 0, 0.5],
  ['late.ts', 0, 0.5],
  ['early.mkv', 0.4, 0],
] as const)(
  'the sound of %s keeps its place beside the pictures',
  async ([name, pictureDelay, soundDelay]) => {
    const cwd = tempDir({ 'a.glsl': GREEN });
    const input = (delay: number, graph: string) => ['-itsoffset', `${delay}`, '-f', 'lavfi', '-i', graph];
    // The tone begins a second after the first picture.
    const tone = `aevalsrc='sin(3000*t)*gte(t,${1 + pictureDelay - soundDelay})':d=2`;
    const inputs = [...input(pictureDelay, 'color=s=16x16:r=10:d=2'), ...input(soundDelay, tone)];
    await runOk('ffmpeg', [...inputs, '-fps_mode', 'passthrough', '-c:v', 'libx264', '-c:a', 'aac', name], {
      cwd,
    });
    expect(await toneAt(join(cwd, name))).toBeCloseTo(1, 1);
    if (name === 'late.mp4') expect(await toneAt(await renderWith(cwd, name))).toBeCloseTo(1, 1);
  },
);

test('samples that are no numbers are silent in a rendered video', async () => {
  const cwd = tempDir({ 'a.glsl': GREEN });
  const sound = Float32Array.from({ length: 4 * ANALYSIS_RATE }, (_, at) =>
    at > 2 * ANALYSIS_RATE ? Math.sin(at / 20) : 0,
  );
  [sound[1000], sound[2001], sound[3000], sound[4000]] = [Number.NaN, Infinity, -Infinity, 3e38];
  writeFileSync(join(cwd, 'a.wav'), Buffer.concat([wavHeader(), Buffer.from(sound.buffer)]));
  expect(await toneAt(await renderWith(cwd, 'a.wav'))).toBeCloseTo(1, 1);
});
