// The take format, which docs/takes.md describes. Every later release must open what this one writes:
// never change what a field means, and raise VERSION with anything that this release could not play.
import { sep } from 'node:path';
import type { ControlEvent } from '../../control/events.ts';
import { MAX_PARAMS } from '../../control/limits.ts';
import type { PixelFormat, Size } from '../../protocol/frame.ts';
import type { Sampler } from '../../protocol/program.ts';
import { eventShape } from './event-shape.ts';
import {
  anyNumber,
  flag,
  integer,
  list,
  number,
  object,
  oneOf,
  optional,
  type Shape,
  table,
  text,
  union,
} from './shape.ts';

export const FORMAT = 'glisten-take';
export const VERSION = 1;
export const LOG_FILE = 'take.jsonl';
export const AUDIO_FILE = 'audio.wav';
export const FILES_FOLDER = 'files';
const MAX_SECONDS = 7 * 24 * 3600;
const MAX_LAYERS = 1024;
const MAX_SCENES = 10_000;

/** What the show was started with, as far as it shapes the picture. */
export interface TakeSettings {
  /** The master layers, as the user named them. */
  layers: string[];
  /** Of the window. A replay's default. */
  size: Size;
  format: PixelFormat;
  sampler: Sampler;
  /** Absolute paths, by uniform name. */
  textures: Record<string, string>;
  backbuffer: boolean;
  /** Whether the camera was on at the start. */
  camera: boolean;
  params: number;
  fade: number;
  bpm?: number;
  seed: number;
  /** The wall clock at the start, in milliseconds since 1970. */
  date: number;
}

export interface TakeScene {
  name: string;
  layers: string[];
}

/** A layer as it went on stage: all that preparing it was told and served. */
export interface StoredVersion {
  layer: string;
  cwd: string;
  includeDirs: string[];
  hasInput: boolean;
  hasCamera: boolean;
  /** Names in FILES_FOLDER, by the path that was read. */
  files: Record<string, string>;
  folders: Record<string, string[]>;
  /** The pictures and videos that it names. Each has a `media` entry, once it has been copied. */
  media: string[];
}

/** A line after the first. `at` is in seconds on the show's clock. */
export type Entry = { at: number } & (
  | { type: 'events'; events: ControlEvent[] }
  | { type: 'scenes'; scenes: TakeScene[] }
  | ({ type: 'version' } & StoredVersion)
  /** The one entry that may stand after later ones, since a long video takes a while to copy. */
  | { type: 'media'; path: string; file: string }
  /** The show was still running; `end` says that it then stopped in good order. */
  | { type: 'alive' | 'end' }
);

/** A path as a take holds it, the same on every system. It is only ever a key, and is never opened. */
export function portable(path: string): string {
  return sep === '\\' ? path.replace(/^[A-Za-z]:/, '').replaceAll('\\', '/') : path;
}

const STORED_NAME = /^[0-9a-f]{64}(\.[a-z0-9]{1,8})?$/;
const storedName = text(`the name of a file in ${FILES_FOLDER}/`, (name) => STORED_NAME.test(name));
const at = number(0, MAX_SECONDS);
const side = integer(1, 65_536);
const layers = list(text(), MAX_LAYERS);

export const settingsShape: Shape<TakeSettings> = object<TakeSettings>({
  layers,
  size: object({ width: side, height: side }),
  format: oneOf('RGB888', 'RGBA8888', 'RGB565', 'RGBA4444', 'RGBA16F', 'RGBA32F'),
  sampler: object({ filter: oneOf('nearest', 'linear', 'mipmap'), wrap: oneOf('clamp', 'repeat', 'mirror') }),
  textures: table(text(), text()),
  backbuffer: flag,
  camera: flag,
  params: integer(0, MAX_PARAMS),
  fade: number(0, MAX_SECONDS),
  bpm: optional(number(0, Number.MAX_SAFE_INTEGER)),
  seed: anyNumber,
  date: number(0, 8e15),
});

export const entryShape: Shape<Entry> = union<'type', Entry>('type', {
  events: object({ at, events: list(eventShape) }),
  scenes: object({ at, scenes: list(object({ name: text(), layers }), MAX_SCENES) }),
  version: object({
    at,
    layer: text(),
    cwd: text('an absolute path', (path) => path.startsWith('/')),
    includeDirs: list(text()),
    hasInput: flag,
    hasCamera: flag,
    files: table(text(), storedName),
    folders: table(text(), list(text())),
    media: list(text()),
  }),
  media: object({ at, path: text(), file: storedName }),
  alive: object({ at }),
  end: object({ at }),
});
