import { ANALYSIS_RATE } from '../types.ts';

/** Left and right by turns, from -1 to 1. A frame is one pair. */
export type Stereo = Float32Array;

/** A source's sound at ANALYSIS_RATE. It is made only as fast as it is taken. */
export type SoundStream = AsyncGenerator<Stereo, void>;

export function framesIn(sound: Stereo): number {
  return sound.length / 2;
}

export function toFrames(seconds: number): number {
  return Math.round(seconds * ANALYSIS_RATE);
}

export function toSeconds(frames: number): number {
  return frames / ANALYSIS_RATE;
}

export function toMono(sound: Stereo): Float32Array {
  const mono = new Float32Array(framesIn(sound));
  for (let i = 0; i < mono.length; i++) mono[i] = ((sound[2 * i] ?? 0) + (sound[2 * i + 1] ?? 0)) / 2;
  return mono;
}

export function bytesOf(sound: Stereo): Buffer {
  return Buffer.from(sound.buffer, sound.byteOffset, sound.byteLength);
}
