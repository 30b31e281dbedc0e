// Set-up is plain JavaScript on Node's own modules: it runs before any package is installed.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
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

/** Runs a command in view of the user, with all its output on stderr. True if it succeeded. */
export function runCommand([program, ...args], env = process.env) {
  return spawnSync(program, args, { cwd: root, env, stdio: ['inherit', 2, 2] }).status === 0;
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
