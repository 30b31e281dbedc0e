import type { DataTexture } from '../protocol/frame.ts';
import type { DataTextureName } from '../shader/types.ts';

/** A waveform's byte in silence. */
const ZERO_LINE = 128;

function row(data: Uint8Array | Float32Array): DataTexture {
  return { width: data.length, height: 1, channels: 1, data };
}

const SILENT_TEXTURES = {
  spectrum: () => row(new Uint8Array(1024)),
  samples: () => row(new Uint8Array(1024).fill(ZERO_LINE)),
  'shadertoy:audio': () => ({ ...row(new Uint8Array(1024).fill(ZERO_LINE, 512)), width: 512, height: 2 }),
  'glslviewer:audio': () => {
    const texel = [0, ZERO_LINE, ZERO_LINE, 255];
    const data = new Uint8Array(1024).map((_, i) => texel[i % 4] ?? 0);
    return { width: 256, height: 1, channels: 4, data };
  },
  'bonzomatic:fft': () => row(new Float32Array(1024)),
  'bonzomatic:smoothed': () => row(new Float32Array(1024)),
  'bonzomatic:integrated': () => row(new Float32Array(1024)),
  'isf:audio': () => row(new Float32Array(1024).fill(0.5)),
  'isf:fft': () => row(new Float32Array(1024)),
} satisfies Partial<Record<DataTextureName, () => DataTexture>>;

export type AudioTextureName = keyof typeof SILENT_TEXTURES;

export function isAudioTexture(name: string): name is AudioTextureName {
  return Object.hasOwn(SILENT_TEXTURES, name);
}

/** What an audio texture holds without `--audio`, in an array of its own. Undefined for any other name. */
export function silentTexture(name: string): DataTexture | undefined {
  return isAudioTexture(name) ? SILENT_TEXTURES[name]() : undefined;
}
