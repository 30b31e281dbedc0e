import { join } from 'node:path';
import { decodeAudio } from '../../../src/audio/decode.ts';
import { runOk } from '../../support/index.ts';

export const RATE = 44100;

export function tone(hertz, seconds, { amplitude = 0.5, rate = RATE } = {}) {
  const length = Math.round(seconds * rate);
  return Float32Array.from({ length }, (_, i) => amplitude * Math.sin((2 * Math.PI * hertz * i) / rate));
}

/** Silence with a 20 ms thump of noise at each of those seconds, whose very first sample is loud. */
export function clicks(times, seconds) {
  const samples = new Float32Array(Math.round(seconds * RATE));
  const click = Float32Array.from({ length: 882 }, (_, i) => 0.8 * Math.cos(i * i) * (1 - i / 882));
  for (const time of times) samples.set(click, Math.round(time * RATE));
  return samples;
}

/** Returns a function that takes samples with the time of the first, and adds each click's time to `times`. */
export function findClicks(times) {
  let quiet = Infinity;
  return (samples, start) => {
    for (const [i, sample] of samples.entries()) {
      const loud = Math.abs(sample) > 0.3;
      if (loud && quiet > RATE / 10) times.push(start + i / RATE);
      quiet = loud ? 0 : quiet + 1;
    }
  };
}

/** The amplitude of one frequency. */
export function amplitudeAt(samples, hertz) {
  let [real, imaginary] = [0, 0];
  for (const [i, sample] of samples.entries()) {
    real += sample * Math.cos((2 * Math.PI * hertz * i) / RATE);
    imaginary += sample * Math.sin((2 * Math.PI * hertz * i) / RATE);
  }
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

export function peak(samples) {
  return samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
}

export function concat(blocks) {
  return new Float32Array(new Uint8Array(Buffer.concat(blocks.map(bytes))).buffer);
}

export function bytes(samples) {
  return Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
}

/** Has ffmpeg write mono samples to a file, and returns its path. */
export async function encode(dir, name, samples, args = []) {
  const path = join(dir, name);
  const input = ['-f', 'f32le', '-ar', String(RATE), '-i', 'pipe:0'];
  await runOk('ffmpeg', ['-v', 'error', ...input, ...args, `file:${path}`], { input: bytes(samples) });
  return path;
}

/** All of a source, or its first `seconds`. */
export async function decode(source, { format = undefined, seconds = Infinity } = {}) {
  const blocks = [];
  let length = 0;
  for await (const block of decodeAudio(source, { format })) {
    blocks.push(block);
    length += block.length;
    if (length >= seconds * RATE) break;
  }
  return concat(blocks).subarray(0, Math.min(length, seconds * RATE));
}

export async function namedPipe(dir) {
  const path = join(dir, 'pipe');
  await runOk('mkfifo', [path]);
  return path;
}
