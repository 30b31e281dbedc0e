// Each host has its own idea of an audio texture, and its shaders are tuned to it.
import type { DataTexture } from '../../protocol/frame.ts';
import type { AudioTextureName } from '../silence.ts';
import { SNAPSHOT_SIZE, type Snapshot } from './snapshot.ts';

/** Moves a texture on by one frame. `data` holds the frame before, or silence. */
export type Painter = (data: DataTexture['data'], now: Snapshot) => void;

const BINS: number = SNAPSHOT_SIZE / 2;

function toByte(value: number): number {
  return Math.max(0, Math.min(255, Math.floor(value)));
}

function waveByte(sample: number): number {
  return toByte(128 * (1 + sample));
}

/** Web Audio's analyser at its defaults: smoothed by 0.8, then -100..-30 dB as 0..1. */
function createWebAudioAnalyser(bins: number): (now: Snapshot) => Float32Array {
  const smoothed = new Float32Array(bins);
  return (now) => {
    const magnitudes = now.magnitudes('blackman2048');
    const levels = new Float32Array(bins);
    for (let bin = 0; bin < bins; bin++) {
      const magnitude = 0.8 * (smoothed[bin] ?? 0) + (0.2 * (magnitudes[bin] ?? 0)) / SNAPSHOT_SIZE;
      smoothed[bin] = magnitude;
      levels[bin] = Math.max(0, Math.min(1, (20 * Math.log10(magnitude) + 100) / 70));
    }
    return levels;
  };
}

function webAudioSpectrum(bins: number): Painter {
  const analyse = createWebAudioAnalyser(bins);
  return (data, now) => data.set(analyse(now).map((level) => toByte(255 * level)));
}

function shadertoy(): Painter {
  const paintSpectrum = webAudioSpectrum(512);
  return (data, now) => {
    paintSpectrum(data, now);
    data.set(now.samples.subarray(0, 512).map(waveByte), 512);
  };
}

/** Red is the spectrum, green the waveform, and blue the peaks of past frames, scrolling left. */
const glslViewer: Painter = (data, now) => {
  const width = data.length / 4;
  const magnitudes = now.magnitudes('plain1024');
  const wave = now.samples.subarray(-width).map(waveByte);
  const peak = Math.max(...wave);
  for (let x = 0; x < width; x++) {
    const level = toByte(50 * Math.sqrt(magnitudes[x] ?? 0));
    const before = data[4 * x] ?? 0;
    data[4 * x] = level < before ? toByte(0.97 * before) : level;
    data[4 * x + 1] = wave[x] ?? 0;
    data[4 * x + 2] = data[4 * (x + 1) + 2] ?? peak;
  }
};

/** Linear, so that a full-scale sine on a bin gives 2. */
function bonzomatic(step: (before: number, magnitude: number, bin: number) => number): Painter {
  return (data, now) => {
    const magnitudes = now.magnitudes('plain2048');
    for (let bin = 0; bin < BINS; bin++) {
      data[bin] = step(data[bin] ?? 0, (2 * (magnitudes[bin] ?? 0)) / BINS, bin);
    }
  };
}

function bonzomaticIntegrated(): Painter {
  const speeds = new Float32Array(BINS);
  return bonzomatic((sum, magnitude, bin) => {
    const speed = 0.6 * (speeds[bin] ?? 0) + 0.4 * magnitude;
    speeds[bin] = speed;
    return sum + speed > 1024 ? sum + speed - 1024 : sum + speed;
  });
}

/** ISF names no scale. Web Audio's fills 0..1 with ordinary music, which is what its shaders draw. */
function isfSpectrum(): Painter {
  const analyse = createWebAudioAnalyser(BINS);
  return (data, now) => data.set(analyse(now));
}

/** Makes each texture's painter, with whatever it remembers between frames. */
export const PAINTERS: Record<AudioTextureName, () => Painter> = {
  spectrum: () => webAudioSpectrum(BINS),
  samples: () => (data, now) => data.set(now.samples.subarray(0, data.length).map(waveByte)),
  'shadertoy:audio': shadertoy,
  'glslviewer:audio': () => glslViewer,
  'bonzomatic:fft': () => bonzomatic((_, magnitude) => magnitude),
  'bonzomatic:smoothed': () => bonzomatic((before, magnitude) => 0.9 * before + 0.1 * magnitude),
  'bonzomatic:integrated': bonzomaticIntegrated,
  'isf:audio': () => (data, now) => data.set(now.samples.subarray(-data.length).map((v) => 0.5 + v / 2)),
  'isf:fft': isfSpectrum,
};
