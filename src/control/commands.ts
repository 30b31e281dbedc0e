import { type Complain, quote } from './complaints.ts';
import type { Command, ControlEvent, Cue } from './events.ts';
import { MAX_BPM, MAX_FADE_SECONDS } from './limits.ts';
import { type Atom, toNumber } from './numbers.ts';

/** The first word of a FUDI command, and the first part of an OSC one. */
export const COMMAND_PREFIX = 'glisten';

interface Syntax {
  takes: string;
  /** Undefined where the words don't fit. */
  read(words: Atom[]): Command | undefined;
  /** A push button sends 1 when pressed and 0 when let go, and must act only once. */
  button?: boolean;
}

const SYNTAX: Record<Command['name'], Syntax> = {
  scene: { takes: 'a number from 1 or a name, then optionally beat or bar', read: readScene },
  next: step('next'),
  prev: step('prev'),
  fade: amount(`seconds from 0 to ${MAX_FADE_SECONDS}`, (seconds) =>
    seconds >= 0 && seconds <= MAX_FADE_SECONDS ? { name: 'fade', seconds } : undefined,
  ),
  blackout: toggle('blackout'),
  save: toggle('save'),
  backbuffer: toggle('backbuffer'),
  camera: toggle('camera'),
  sony: toggle('sony'),
  clear: trigger('clear'),
  time: amount('a number of seconds', (seconds) => ({ name: 'time', seconds })),
  tap: trigger('tap'),
  bpm: amount(`a tempo up to ${MAX_BPM}, or 0 to follow the music`, (bpm) =>
    bpm >= 0 && bpm <= MAX_BPM ? { name: 'bpm', bpm } : undefined,
  ),
};

/** Reads the words that follow the prefix, such as `scene 2 bar`. */
export function commandEvent([first = '', ...words]: Atom[], complain: Complain): ControlEvent | undefined {
  const name = String(first);
  if (!Object.hasOwn(SYNTAX, name)) {
    complain('command', `there is no command ${quote(name)}. Use ${Object.keys(SYNTAX).join(', ')}.`);
    return undefined;
  }
  const { takes, read, button } = SYNTAX[name as Command['name']];
  const pressure = button ? toNumber(words[0]) : undefined;
  if (pressure === 0) return undefined;
  const command = read(pressure === undefined ? words : words.slice(1));
  if (!command) complain(name, `ignored ${quote([name, ...words].join(' '))}: ${name} takes ${takes}.`);
  return command && { type: 'command', command };
}

function readScene(words: Atom[]): Command | undefined {
  const cue = words.length > 1 ? toCue(words.at(-1)) : undefined;
  const text = (cue ? words.slice(0, -1) : words).join(' ');
  const scene = toNumber(text) ?? text;
  const valid = typeof scene === 'number' ? Number.isInteger(scene) && scene >= 1 : scene !== '';
  return valid ? { name: 'scene', scene, ...(cue && { cue }) } : undefined;
}

function toCue(word: Atom | undefined): Cue | undefined {
  return word === 'now' || word === 'beat' || word === 'bar' ? word : undefined;
}

function step(name: 'next' | 'prev'): Syntax {
  const read = (words: Atom[]): Command | undefined => {
    if (words.length === 0) return { name };
    const cue = words.length === 1 ? toCue(words[0]) : undefined;
    return cue && { name, cue };
  };
  return { takes: 'nothing, beat or bar', read, button: true };
}

function trigger(name: 'clear' | 'tap'): Syntax {
  return { takes: 'nothing', read: (words) => (words.length === 0 ? { name } : undefined), button: true };
}

function toggle(name: 'blackout' | 'save' | 'backbuffer' | 'camera' | 'sony'): Syntax {
  const { takes, read } = amount('0 or 1, or nothing to toggle', (value) => ({ name, on: value !== 0 }));
  return { takes, read: (words) => (words.length === 0 ? { name } : read(words)) };
}

function amount(takes: string, make: (value: number) => Command | undefined): Syntax {
  const read = (words: Atom[]): Command | undefined => {
    const value = words.length === 1 ? toNumber(words[0]) : undefined;
    return value === undefined ? undefined : make(value);
  };
  return { takes, read };
}
