import { resolve } from 'node:path';
import { AUDIO_UNIFORMS, NEW_AUDIO_UNIFORMS } from '../../audio/analysis/names.ts';
import { silentTexture } from '../../audio/silence.ts';
import type { ProgramUse } from '../../protocol/messages.ts';
import type { LayerSource } from '../../shader/types.ts';
import type { SourceRecord } from './reading.ts';

/** A layer's place in the show. */
export interface Slot {
  /** Its address, so it is unique also where one file plays twice. */
  key: string;
  path: string;
  /** Whether a picture comes before it. */
  hasInput: boolean;
}

export function isSameLayer(a: Slot, b: Slot): boolean {
  return a.hasInput === b.hasInput && (a.path === b.path || resolve(a.path) === resolve(b.path));
}

/** What a layer's text comes to, as data that can pass between threads. */
export type PlainSource = Omit<LayerSource, 'explain' | 'retry'>;

export interface Scene {
  name: string;
  slots: Slot[];
}

/** One state of a layer's files that compiled. Any renderer can load it under its id. */
export interface Version {
  id: number;
  source: PlainSource;
  use: ProgramUse;
  /** Where a renderer opens it, if it is a clip, and the seconds of one loop. */
  clip?: { path: string; seconds: number };
  record: SourceRecord;
  /** How long it first took to compile and to draw once. */
  compileMs: number;
}

const SOUND_UNIFORMS = new Set([...AUDIO_UNIFORMS, ...NEW_AUDIO_UNIFORMS, 'beat', 'bar', 'bpm']);

/** Whether its picture can depend on the sound. A clip may follow the beat. */
export function followsSound({ clip, use }: Version): boolean {
  return (
    clip !== undefined ||
    use.uniforms.some(({ name }) => SOUND_UNIFORMS.has(name)) ||
    use.textures.some((name) => silentTexture(name))
  );
}
