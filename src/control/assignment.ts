import { UsageError } from '../errors.ts';
import { quote } from './complaints.ts';
import type { ControlEvent } from './events.ts';
import { MAX_VALUES } from './limits.ts';
import { isUniformName } from './names.ts';
import { toNumber } from './numbers.ts';

/** Reads the argument of `--set NAME=V[,V...]`. */
export function parseAssignment(text: string): ControlEvent {
  const refuse = (reason: string): never => {
    throw new UsageError(
      `--set ${quote(text)}: ${reason}. Write NAME=V[,V...], such as speed=0.5 or tint=1,0,0.`,
    );
  };
  const equals = text.indexOf('=');
  if (equals < 0) refuse('there is no "="');
  const name = text.slice(0, equals).trim();
  if (!isUniformName(name)) refuse(`${quote(name)} can't be the name of a uniform`);
  const words = text.slice(equals + 1).split(',');
  if (words.length > MAX_VALUES) refuse(`a uniform takes at most ${MAX_VALUES} values`);
  const values = words.map(
    (word) => readValue(word.trim()) ?? refuse(`${quote(word.trim())} is not a finite number`),
  );
  return { type: 'set', name, values };
}

function readValue(word: string): number | undefined {
  if (word === 'true') return 1;
  return word === 'false' ? 0 : toNumber(word);
}
