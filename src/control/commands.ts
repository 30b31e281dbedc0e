import { nearestAddress, type Place, placeAtStart, placeOf } from './address.ts';
import { type Complain, quote } from './complaints.ts';
import type { ControlEvent } from './events.ts';
import { MAX_NAME_LENGTH, MAX_VALUES } from './limits.ts';
import { type Atom, toNumber } from './numbers.ts';
import { type Argument, type Command, PARAMS, type Param, type Value } from './params.ts';

/** The first word of a FUDI command, and the first part of an OSC one. */
export const COMMAND_PREFIX = 'glisten';

const SWITCH_WORDS: Record<string, number> = { true: 1, on: 1, yes: 1, false: 0, off: 0, no: 0 };
const HEX_COLOUR = /^#([\da-f]{6}|[\da-f]{8})$/i;

function describeArgument({ type, min, max, words = [], numbered }: Argument): string {
  const choices = words.length > 2 ? `one of ${words.join(', ')}` : words.join(' or ');
  switch (type) {
    case 'switch':
      return '0 or 1, or nothing to toggle';
    case 'number':
      return `a number${min === undefined ? '' : ` from ${min} to ${max}`}${choices && `, or ${choices}`}`;
    case 'numbers':
      return `up to ${MAX_VALUES} numbers`;
    case 'word':
      return choices;
    case 'name':
      return numbered ? 'a name, or a number from 1' : 'a name';
  }
}

/** What a parameter takes, in words. */
export function describeArguments({ args }: Param): string {
  const described = Object.values(args).map(
    (argument) =>
      (argument.optional && argument.type !== 'switch' ? 'optionally ' : '') + describeArgument(argument),
  );
  return described.join(', then ') || 'nothing';
}

/** Undefined where the words don't fit. */
function readArgument(argument: Argument, words: Atom[]): Value | undefined {
  const { type, min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } = argument;
  const text = words.join(' ');
  const numberOf = (word: Atom): number | undefined =>
    Object.hasOwn(SWITCH_WORDS, word) ? SWITCH_WORDS[word] : toNumber(word);
  if (argument.words?.includes(text)) return text;
  switch (type) {
    case 'word':
      return undefined;
    case 'name': {
      const place = argument.numbered ? toNumber(text) : undefined;
      if (place !== undefined) return Number.isInteger(place) && place >= 1 ? place : undefined;
      return text !== '' && (argument.numbered || text.length <= MAX_NAME_LENGTH) ? text : undefined;
    }
    case 'numbers': {
      if (HEX_COLOUR.test(text)) return text.match(/\w\w/g)?.map((pair) => Number.parseInt(pair, 16) / 255);
      const values = words.map(numberOf).filter((value) => value !== undefined);
      return values.length === words.length && values.length <= MAX_VALUES ? values : undefined;
    }
    case 'switch': {
      const value = numberOf(text);
      return value === undefined ? undefined : value !== 0;
    }
    case 'number': {
      const value = toNumber(text);
      return value !== undefined && value >= min && value <= max ? value : undefined;
    }
  }
}

/** The command that these words make at that place. The first argument takes all that the others leave. */
export function readCommand({ address, param }: Place, given: Atom[]): Command | undefined {
  const [first, ...others] = Object.entries(param.args);
  const command: Command = { name: address };
  const words = [...given];
  const tail: [string, Value][] = [];
  for (const [field, argument] of others.reverse()) {
    const value = words.length > 1 ? readArgument(argument, words.slice(-1)) : undefined;
    if (value === undefined && !argument.optional) return undefined;
    if (value === undefined) continue;
    tail.unshift([field, value]);
    words.pop();
  }
  if (words.length === 0 && (!first || first[1].optional)) return command;
  const value = first && readArgument(first[1], words);
  return first && value !== undefined
    ? { ...command, [first[0]]: value, ...Object.fromEntries(tail) }
    : undefined;
}

/** The command that gives a place a value, as a show file or a preset holds it. */
export function commandFor(place: Place, value: Value | null): Command | undefined {
  return readCommand(
    place,
    value === null ? [] : [value].flat().map((atom) => (typeof atom === 'boolean' ? String(atom) : atom)),
  );
}

export function commandsFor(values: Record<string, Value | null>): Command[] {
  return Object.entries(values).flatMap(([address, value]) => {
    const place = placeOf(address);
    return (place && commandFor(place, value)) ?? [];
  });
}

/** A push button sends 1 when pressed and 0 when let go, and must act only once. */
export function isButton({ args }: Param): boolean {
  return Object.values(args).every(({ type, optional }) => optional && type !== 'switch');
}

/** Reads an address, in one word or several, and the words that follow it, such as `scene 2 bar`. */
export function commandEvent([first = '', ...rest]: Atom[], complain: Complain): ControlEvent | undefined {
  const atoms = [...String(first).split('/'), ...rest];
  const parts = atoms.slice(0, 6).map(String);
  const found = placeAtStart(parts);
  if (!found) {
    const typed = parts.filter((part, index) => index === 0 || toNumber(part) === undefined).join('/');
    const all = `The addresses are ${Object.keys(PARAMS).join(', ')}, and those under layers/ and scenes/.`;
    complain(
      'command',
      `there is no address ${quote(typed)}. Did you mean ${quote(nearestAddress(parts), 200)}? ${all}`,
    );
    return undefined;
  }
  const { place, depth } = found;
  let words = atoms.slice(depth);
  // Pd's word for a trigger. It is a name only where a name is needed.
  const takesName = Object.values(place.param.args)[0]?.type === 'name';
  if (words[0] === 'bang' && !takesName) words = words.slice(1);
  if (words.at(-1) === 'bang' && (!takesName || toNumber(words[0]) !== undefined)) words = words.slice(0, -1);
  const pressure = isButton(place.param) ? toNumber(words[0]) : undefined;
  if (pressure === 0) return undefined;
  const command = readCommand(place, pressure === undefined ? words : words.slice(1));
  if (command) return { type: 'command', command };
  const [typed, takes] = [quote([place.address, ...words].join(' '), 200), describeArguments(place.param)];
  complain(
    place.layer ? place.param.help : place.address,
    `ignored ${typed}: ${place.address} takes ${takes}.`,
  );
  return undefined;
}

/** The value that a command gives its place. Undefined where it toggles. */
export function valueIn(command: Command, { param }: Place): Value | undefined {
  return command[Object.keys(param.args)[0] ?? ''];
}
