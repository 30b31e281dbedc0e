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

export interface Scene {
  name: string;
  slots: Slot[];
}

/** One state of a layer's files that compiled. Any renderer can load it under its id. */
export interface Version {
  id: number;
  source: LayerSource;
  use: ProgramUse;
  /** Where a renderer opens it, if it is a clip, and the seconds of one loop. */
  clip?: { path: string; seconds: number };
  record: SourceRecord;
  /** How long it first took to compile and to draw once. */
  compileMs: number;
}
