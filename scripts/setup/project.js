// Set-up is plain JavaScript on Node's own modules: it runs before any package is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A step that failed for a reason that its message gives in full. */
export class SetupError extends Error {}

export function readJson(...path) {
  return JSON.parse(readFileSync(join(root, ...path), 'utf8'));
}

export function say(message) {
  console.error(`glisten: ${message}`);
}

export function foldersOf(variable) {
  return process.env[variable]?.split(delimiter) ?? [];
}

export function existsIn(folders, name) {
  // Windows starts winget through a link that only lstat can see.
  const exists = process.platform === 'win32' ? isEntry : existsSync;
  return folders.some((folder) => exists(join(folder, name)));
}

function isEntry(path) {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

export function hasProgram(name) {
  return existsIn(foldersOf('PATH'), process.platform === 'win32' ? `${name}.exe` : name);
}

/** Runs a command and returns its stdout. If it fails, all that it printed is shown, and it returns undefined. */
export function runCommand([program, ...args], options = {}) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd: root,
    // A question would not be seen. sudo asks for its password on the terminal itself.
    stdio: ['ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
    ...options,
  });
  if (status === 0) return stdout;
  process.stderr.write(error ? `${error.message}\n` : stdout + stderr);
  return undefined;
}

/** The same, for a command that nothing can go on without. */
export function mustRun(command, options) {
  const output = runCommand(command, options);
  if (output === undefined) throw new SetupError(`this failed, as it says above: ${command.join(' ')}`);
  return output;
}

/** Runs the steps of a script. One that fails ends the script, with its message alone. */
export async function runSteps(steps) {
  try {
    await steps();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    say(error.message);
    process.exit(1);
  }
}
