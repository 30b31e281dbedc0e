import type { Input, InputContext } from '../input.ts';
import { openLink } from './link.ts';

/** The session's beat arrives as events, so that a take has it too. */
export function joinLink({ show, sink, info, complain }: InputContext): Input | undefined {
  if (!show) return undefined;
  let known = 0;
  const link = openLink({
    now: () => show.clock(),
    warn: (message) => complain(message, message),
    onChange({ bpm, beat, peers }) {
      sink([{ type: 'link', bpm, beat, peers }]);
      if (peers !== known)
        info(`${peers || 'no'} ${peers === 1 ? 'peer' : 'peers'}, at ${Number(bpm.toFixed(2))} BPM.`);
      known = peers;
    },
  });
  show.shareTempo((bpm, beat) => link.setTempo(bpm, beat));
  return { summary: 'looking for peers on every network of this machine', close: () => void link.close() };
}
