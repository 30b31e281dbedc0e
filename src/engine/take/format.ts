// The take format, which docs/takes.md describes. Every later release must open what this one writes:
// never change what a field means, and raise VERSION with anything that this release could not play.
import { sep } from 'node:path';
import type { ControlEvent } from '../../control/events.ts';
import { MAX_PARAMS } from '../../control/limits.ts';
import { isUniformName } from '../../control/names.ts';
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
/** An installation may run for long, but not for longer than this. */
const MAX_SECONDS = 366 * 24 * 3600;
const MAX_LAYERS = 1024;
const MAX_SCENES = 10_000;

/** A layer's place in the show. The key is only ever compared with other keys. */
export interface TakeLayer {
  key: string;
  /** As the user named it. */
  path: string;
  hasInput: boolean;
}

export interface TakeScene {
  name: string;
  layers: TakeLayer[];
}

/** What is fixed for the whole show, as far as it shapes the picture. */
export interface TakeSettings {
  /** Those on the command line. */
  layers: TakeLayer[];
  /** Of the window. A replay's default. */
  size: Size;
  format: PixelFormat;
  sampler: Sampler;
  /** Absolute paths, by uniform name. */
  textures: Record<string, string>;
  cwd: string;
  includeDirs: string[];
  hasCamera: boolean;
  params: number;
  seed: number;
  /** The local date and time at clock 0, as milliseconds since 1970 read without a time zone. */
  epoch: number;
}

/** All that a layer was made from, by the absolute paths that were asked for. */
export interface StoredSources {
  /** Names in FILES_FOLDER. */
  files: Record<string, string>;
  folders: Record<string, string[]>;
  /** Pictures and videos. Each has a `media` entry, once it has been copied. */
  media: string[];
}

/** A line after the first. `at` is in seconds on the show's clock. */
export type Entry = { at: number } & (
  | { type: 'event'; event: ControlEvent }
  | { type: 'scenes'; scenes: TakeScene[] }
  /** A scene began, whatever asked for it and however long that waited. */
  | { type: 'switch'; scene: string }
  /** Without sources, the layer has no version that runs. */
  | { type: 'version'; layer: TakeLayer; sources?: StoredSources }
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
const layer = object<TakeLayer>({ key: text(), path: text(), hasInput: flag });
const layers = list(layer, MAX_LAYERS);

export const settingsShape: Shape<TakeSettings> = object<TakeSettings>({
  layers,
  size: object({ width: side, height: side }),
  format: oneOf('RGB888', 'RGBA8888', 'RGB565', 'RGBA4444', 'RGBA16F', 'RGBA32F'),
  sampler: object({ filter: oneOf('nearest', 'linear', 'mipmap'), wrap: oneOf('clamp', 'repeat', 'mirror') }),
  textures: table(text("a uniform's name", isUniformName), text()),
  cwd: text('an absolute path', (path) => path.startsWith('/')),
  includeDirs: list(text()),
  hasCamera: flag,
  params: integer(0, MAX_PARAMS),
  seed: anyNumber,
  epoch: number(0, 8e15),
});

const sources = object<StoredSources>({
  files: table(text(), storedName),
  folders: table(text(), list(text())),
  media: list(text()),
});

export const entryShape: Shape<Entry> = union<'type', Entry>('type', {
  event: object({ at, event: eventShape }),
  scenes: object({ at, scenes: list(object({ name: text(), layers }), MAX_SCENES) }),
  switch: object({ at, scene: text() }),
  version: object({ at, layer, sources: optional(sources) }),
  media: object({ at, path: text(), file: storedName }),
  alive: object({ at }),
  end: object({ at }),
});
