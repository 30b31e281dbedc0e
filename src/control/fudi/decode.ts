import { COMMAND_PREFIX, commandEvent } from '../commands.ts';
import type { Complain } from '../complaints.ts';
import type { ControlEvent } from '../events.ts';
import { paramsEvent, setEvent } from '../messages.ts';

/** Pd's names for a message's type, which [fudiformat] writes out. */
const SELECTORS = new Set(['list', 'float', 'symbol']);
/** A number, good or bad: C libraries print `inf`, `-nan`, `nan(ind)` and `1.#INF`. */
const NUMBER_LIKE = /^([+-]?[\d.]|[+-]?(inf|infinity|nan(\(\w*\))?)$)/i;

/** The events of whole messages, each given as its words. */
export function decodeFudi(messages: string[][], complain: Complain): ControlEvent[] {
  return messages.map((words) => decodeMessage(words, complain)).filter((event) => event !== undefined);
}

function decodeMessage(message: string[], complain: Complain): ControlEvent | undefined {
  const words = SELECTORS.has(message[0] ?? '') ? message.slice(1) : message;
  const first = words[0];
  if (first === undefined) return undefined;
  if (NUMBER_LIKE.test(first)) return paramsEvent(words, complain);
  if (first === COMMAND_PREFIX) return commandEvent(words.slice(1), complain);
  return setEvent(first, words.slice(1), complain);
}
