import { expect, test } from 'vitest';
import { Listener } from '../../src/audio/listener.ts';
import { silentTexture } from '../../src/audio/silence.ts';
import { RATE, tone } from './support/signals.ts';

const BIN_48 = (48 * RATE) / 2048;

/** The texture after so many frames that all see the same samples. */
function after(frames, name, samples, listener = new Listener()) {
  listener.push(samples);
  const textures = Array.from({ length: frames }, () => listener.read() && listener.texture(name));
  return textures.at(-1).data;
}

test.each([
  ['spectrum', 1024, 1, 1],
  ['samples', 1024, 1, 1],
  ['shadertoy:audio', 512, 2, 1],
  ['glslviewer:audio', 256, 1, 4],
  ['bonzomatic:fft', 1024, 1, 1],
  ['bonzomatic:smoothed', 1024, 1, 1],
  ['bonzomatic:integrated', 1024, 1, 1],
  ['isf:audio', 1024, 1, 1],
  ['isf:fft', 1024, 1, 1],
])('%s is the same without --audio as in silence', (name, width, height, channels) => {
  const texture = silentTexture(name);
  expect(texture).toMatchObject({ width, height, channels });
  expect(texture.data.length).toBe(width * height * channels);
  expect(after(3, name, new Float32Array(4096))).toEqual(texture.data);
});

test.each(['veda:midi', 'constructor'])('%s is no audio texture', (name) => {
  expect([silentTexture(name), new Listener().texture(name)]).toEqual([undefined, undefined]);
});

test("spectra follow Web Audio's analyser", () => {
  const quiet = tone(BIN_48, 0.1, { amplitude: 0.01 });
  // 0.01 * 0.42 / 2 is -53.6 dB. The first frame has a fifth of that, 14 dB less.
  expect(after(60, 'spectrum', quiet)[48]).toBe(169);
  expect(after(1, 'spectrum', quiet)[48]).toBe(118);
  expect(after(60, 'spectrum', quiet)[60]).toBe(0);
  expect(after(60, 'shadertoy:audio', quiet)[48]).toBe(169);
  expect(after(60, 'isf:fft', quiet)[48]).toBeCloseTo(169 / 255, 2);
  expect(after(60, 'spectrum', tone(BIN_48, 0.1, { amplitude: 0.2 }))[48]).toBe(255);
});

test('waveforms take the part of the latest 2048 samples that their host takes', () => {
  const samples = new Float32Array(3000);
  samples.set([0.5, -1, 2], 3000 - 2048);
  samples[2999] = -0.5;
  expect([...after(1, 'samples', samples).subarray(0, 4)]).toEqual([192, 0, 255, 128]);
  expect([...after(1, 'shadertoy:audio', samples).subarray(512, 516)]).toEqual([192, 0, 255, 128]);
  expect(after(1, 'isf:audio', samples).at(-1)).toBe(0.25);
  expect(after(1, 'glslviewer:audio', samples)[255 * 4 + 1]).toBe(64);
});

test("Bonzomatic's spectra are linear", () => {
  const full = tone(BIN_48, 0.1, { amplitude: 1 });
  expect(after(1, 'bonzomatic:fft', full)[48]).toBeCloseTo(2, 4);
  expect(after(1, 'bonzomatic:fft', full)[49]).toBeCloseTo(0, 4);
  expect(after(2, 'bonzomatic:smoothed', full)[48]).toBeCloseTo(0.38, 4);
  expect(after(2, 'bonzomatic:integrated', full)[48]).toBeCloseTo(0.8 + 1.28, 4);
  expect(after(520, 'bonzomatic:integrated', full)[48]).toBeCloseTo(2 * 520 - 3 - 1024, 1);
});

test("glslViewer's spectrum falls slowly and its peaks scroll", () => {
  const listener = new Listener();
  const loud = after(1, 'glslviewer:audio', tone(BIN_48, 0.1, { amplitude: 0.03 }), listener);
  const later = after(1, 'glslviewer:audio', new Float32Array(2048), listener);
  // The magnitude is 0.03 * 512, and 50 times its root is 195.96.
  expect([loud[24 * 4], later[24 * 4]]).toEqual([195, 189]);
  expect([loud[255 * 4 + 2], later[254 * 4 + 2], later[255 * 4 + 2]]).toEqual([131, 131, 128]);
});

test('a texture shows the sound as of the last read', () => {
  const listener = new Listener();
  listener.read();
  listener.push(tone(440, 0.1));
  expect(listener.texture('samples')).toEqual(silentTexture('samples'));
});
