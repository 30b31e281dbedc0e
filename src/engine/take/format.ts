// The take format, which docs/takes.md describes and schema.ts checks. Every later release must open what this one writes:
// never change what a field means, and raise VERSION with anything that this release could not play.
import { sep } from 'node:path';

export const FORMAT = 'glisten-take';
export const VERSION = 2;
export const LOG_FILE = 'take.jsonl';
export const AUDIO_FILE = 'audio.wav';
export const FILES_FOLDER = 'files';

/** A path as a take holds it, the same on every system. It is only ever a key, and is never opened. */
export function portable(path: string): string {
  return sep === '\\' ? path.replace(/^[A-Za-z]:/, '').replaceAll('\\', '/') : path;
}
