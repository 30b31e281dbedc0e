import { UsageError } from '../errors.ts';
import { COMMAND_PREFIX, commandEvent } from './commands.ts';
import { quote } from './complaints.ts';
import type { ControlEvent } from './events.ts';
import { MAX_VALUES } from './limits.ts';
import { isUniformName } from './names.ts';
import { toNumber } from './numbers.ts';

/** Reads the argument of `--set NAME=V[,V...]`. A name with a slash in it is an address. */
export function parseAssignment(text: string): ControlEvent {
  const refuse = (reason: string): never => {
    throw new UsageError(
      `--set ${quote(text)}: ${reason}. Write NAME=V[,V...], such as speed=0.5 or tint=1,0,0.`,
    );
  };
  const equals = text.indexOf('=');
  if (equals < 0) refuse('there is no "="');
  const name = text.slice(0, equals).trim();
  const words = text.slice(equals + 1).split(',');
  if (name.includes('/')) return addressedEvent(name, words);
  if (!isUniformName(name)) refuse(`${quote(name)} can't be the name of a uniform`);
  if (words.length > MAX_VALUES) refuse(`a uniform takes at most ${MAX_VALUES} values`);
  const values = words.map(
    (word) => readValue(word.trim()) ?? refuse(`${quote(word.trim())} is not a finite number`),
  );
  return { type: 'set', name, values };
}

function addressedEvent(name: string, words: string[]): ControlEvent {
  const address = name.replace(new RegExp(`^/?(${COMMAND_PREFIX}/)?`), '');
  let fault = `ignored ${quote(address)}: 0 lets go of a button. Give it 1.`;
  const given = words.map((word) => word.trim()).filter((word) => word !== '' || words.length > 1);
  const event = commandEvent([address, ...given], (_kind, message) => {
    fault = message;
  });
  if (!event) throw new UsageError(`--set: ${fault.replace(/^ignored/, "can't use")}`);
  return event;
}

function readValue(word: string): number | undefined {
  if (word === 'true') return 1;
  return word === 'false' ? 0 : toNumber(word);
}
