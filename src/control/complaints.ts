import type { Say } from '../errors.ts';

/** Reports bad input. `kind` is a fixed word, never the sender's text, so the kinds are few. */
export type Complain = (kind: string, message: string) => void;

const QUOTE_LENGTH = 40;

/** Passes on the first complaint of each kind: a line per message would bury the shader's errors. */
export function oncePerKind(warn: Say): Complain {
  const told = new Set<string>();
  return (kind: string, message: string): void => {
    if (told.has(kind)) return;
    told.add(kind);
    warn(message);
  };
}

/** A sender's text, short enough for one line. */
export function quote(text: string, length = QUOTE_LENGTH): string {
  return JSON.stringify(text.length > length ? `${text.slice(0, length)}...` : text);
}
