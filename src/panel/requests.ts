import type { Command, Cue } from '../control/events.ts';
import { MAX_BPM, MAX_FADE_SECONDS, MAX_VALUES } from '../control/limits.ts';
import type { PageMessage } from './messages.ts';

type Fields = Record<string, unknown>;

/** Builds a message afresh from the fields that it should have. Anything else gives undefined. */
export function parsePageMessage(text: string): PageMessage | undefined {
  const { type, name, values, command } = fieldsOf(parseJson(text));
  switch (type) {
    case 'update':
    case 'preview':
      return { type };
    case 'set':
      return typeof name === 'string' && isFloats(values) ? { type, name, values } : undefined;
    case 'command': {
      const parsed = parseCommand(fieldsOf(command));
      return parsed && { type, command: parsed };
    }
    default:
      return undefined;
  }
}

/** Only the commands that the page has a control for. */
function parseCommand({ name, scene, cue, seconds, on, bpm }: Fields): Command | undefined {
  switch (name) {
    case 'scene':
      return typeof scene === 'string' && isCue(cue) ? { name, scene, cue } : undefined;
    case 'next':
    case 'prev':
      return isCue(cue) ? { name, cue } : undefined;
    case 'fade':
      return isWithin(seconds, 0, MAX_FADE_SECONDS) ? { name, seconds } : undefined;
    case 'blackout':
    case 'save':
      return typeof on === 'boolean' ? { name, on } : undefined;
    case 'clear':
    case 'tap':
      return { name };
    case 'bpm':
      return isWithin(bpm, 0, MAX_BPM) ? { name, bpm } : undefined;
    default:
      return undefined;
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

function isCue(value: unknown): value is Cue {
  return value === 'now' || value === 'beat' || value === 'bar';
}

function isWithin(value: unknown, min: number, max: number): value is number {
  return typeof value === 'number' && value >= min && value <= max;
}

/** Finite on the GPU too, where a number has 32 bits. */
function isFloats(values: unknown): values is number[] {
  return (
    Array.isArray(values) &&
    isWithin(values.length, 1, MAX_VALUES) &&
    values.every((value) => typeof value === 'number' && Number.isFinite(Math.fround(value)))
  );
}
