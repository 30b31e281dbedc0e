// Holds the terminal in raw mode and passes its keys on. It is a process of its own so that it can
// put the terminal right even when the engine is killed outright.
import { emitKeypressEvents, type Key } from 'node:readline';

const ARROWS: (string | undefined)[] = ['left', 'right', 'up', 'down'];
const { stdin } = process;

function leave(): never {
  // A shell that has taken the terminal back has restored it too, and refuses us.
  if (stdin.isRaw) stdin.setRawMode(false);
  process.exit();
}

stdin.on('error', () => process.exit());
process.on('disconnect', leave);
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const)
  process.on(signal, leave);
if (!process.connected) leave();

emitKeypressEvents(stdin);
stdin.setRawMode(true);
stdin.on('keypress', (text: string | undefined, { name, ctrl }: Key) => {
  const key = ctrl && name === 'c' ? 'q' : ARROWS.includes(name) ? name : text;
  if (key) process.send?.(key, () => {});
});
