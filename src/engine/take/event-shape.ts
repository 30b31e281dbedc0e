import type { Command, ControlEvent } from '../../control/events.ts';
import { MAX_BPM, MAX_FADE_SECONDS, MAX_VALUES, ORCA_CHANNELS, TIDAL_ORBITS } from '../../control/limits.ts';
import { isUniformName } from '../../control/names.ts';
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

const cue = optional(oneOf('now', 'beat', 'bar'));
const toggle = object<{ on?: boolean }>({ on: optional(flag) });
const scene: Shape<number | string> = (value) => (typeof value === 'string' ? value : anyNumber(value));
const numberOrGap: Shape<number | null> = (value) => (value === null ? null : anyNumber(value));

const command: Shape<Command> = union<'name', Command>('name', {
  scene: object({ scene, cue }),
  next: object({ cue }),
  prev: object({ cue }),
  fade: object({ seconds: number(0, MAX_FADE_SECONDS) }),
  time: object({ seconds: anyNumber }),
  blackout: toggle,
  save: toggle,
  backbuffer: toggle,
  camera: toggle,
  sony: toggle,
  clear: object({}),
  tap: object({}),
  bpm: object({ bpm: number(0, MAX_BPM) }),
});

export const eventShape: Shape<ControlEvent> = union<'type', ControlEvent>('type', {
  set: object({ name: text("a uniform's name", isUniformName), values: list(anyNumber, MAX_VALUES) }),
  params: object({ values: list(numberOrGap, MAX_VALUES) }),
  command: object({ command }),
  midi: object({ bytes: list(integer(0, 255), MAX_VALUES) }),
  orca: object({ channel: integer(0, ORCA_CHANNELS - 1), pitch: anyNumber, velocity: anyNumber }),
  tidal: object({ orbit: integer(0, TIDAL_ORBITS - 1), params: table(text(), anyNumber) }),
  pointer: object({ x: anyNumber, y: anyNumber, buttons: integer(0, 255) }),
  key: object({ code: integer(0, 65535), down: flag }),
});
