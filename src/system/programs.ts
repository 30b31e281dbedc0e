import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** Where a program is on the PATH, if it is installed. */
export function findProgram(name: string): string | undefined {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => resolve(folder.replace(/^"(.*)"$/, '$1'), file))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * Starts a program that must not outlive this process, even if this process is killed. It gets a
 * process group of its own, so that Ctrl-C reaches only us and we end it in good order.
 */
export function spawnDependent(program: string, args: string[], options: SpawnOptions): ChildProcess {
  const settings = { detached: process.platform !== 'win32', ...options };
  // A stalled child never notices that its pipes have closed, but Linux can end it for us.
  const setpriv = process.platform === 'linux' ? findProgram('setpriv') : undefined;
  const path = findProgram(program);
  if (setpriv && path) return spawn(setpriv, ['--pdeathsig', 'KILL', path, ...args], settings);
  // Given only a name, Windows would look in the show's folder first.
  return spawn(path ?? program, args, settings);
}
