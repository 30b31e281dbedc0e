import { fork } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { bundled } from '../paths.ts';

export interface Keyboard {
  /** Resolves once the terminal is as it was. */
  close(): Promise<void> | void;
}

/** A job started with `&` that touched the terminal would be stopped, and the picture with it. */
function isInBackground(): boolean {
  try {
    const stat = readFileSync('/proc/self/stat', 'latin1');
    const [, , group, , , foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return Number(foreground) > 0 && foreground !== group;
  } catch {
    return false;
  }
}

function readTerminal(descriptor: number, onKey: (key: string) => void): Keyboard {
  const child = fork(bundled('dist', 'keyboard.js'), {
    execArgv: [],
    stdio: [descriptor, 'ignore', 'ignore', 'ipc'],
  });
  const ended = once(child, 'exit').catch(() => {});
  child.on('message', (key) => onKey(String(key)));
  return {
    async close() {
      // On Windows a signal would end it before it has put the console right.
      if (child.connected) child.disconnect();
      await ended;
    },
  };
}

/** As in glslr, keys can be piped in. */
function readPipe(onKey: (key: string) => void): Keyboard {
  process.stdin.setEncoding('utf8').on('error', () => {});
  process.stdin.on('data', (text: string) => [...text].forEach(onKey));
  return { close: () => void process.stdin.destroy() };
}

/** Reads the performer's keys. When sound comes in on standard input, they come from the terminal itself. */
export function openKeyboard(stdinIsTaken: boolean, onKey: (key: string) => void): Keyboard | undefined {
  if (!stdinIsTaken && !isatty(0)) return readPipe(onKey);
  if (isInBackground()) return undefined;
  if (!stdinIsTaken) return readTerminal(0, onKey);
  try {
    const descriptor =
      process.platform === 'win32' ? openSync('\\\\.\\CONIN$', 'r+') : openSync('/dev/tty', 'r');
    const keyboard = readTerminal(descriptor, onKey);
    closeSync(descriptor);
    return keyboard;
  } catch {
    return undefined;
  }
}
