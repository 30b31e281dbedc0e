import { messageOf } from '../../errors.ts';
import type { LiveContext } from './types.ts';

export function endOfSound(name: string): string {
  return `The sound from ${name} has come to its end.`;
}

/** For a source that fails in the middle of a show. Closing one makes it fail too, which is no news. */
export function reportLoss(error: unknown, { signal, warn }: LiveContext): void {
  if (!signal.aborted) warn(`${messageOf(error)} The show goes on in silence.`);
}
