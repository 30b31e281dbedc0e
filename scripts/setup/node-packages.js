import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJson, root, runCommand, SetupError, say } from './project.js';

// No package needs its install script: their binaries all come inside npm packages.
const INSTALL = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
// npm hands its own flags down to scripts, as in `npm install --global GIT_URL` or `npm pack --dry-run`.
const INHERITED_FLAGS = /^npm_config_(global|location|dry_run|allow_scripts)$/i;

/** Installs the locked npm packages, unless they are all there. */
export function ensureNodePackages() {
  checkNodeVersion();
  if (Object.entries(readJson('package-lock.json').packages).every(isSatisfied)) return;
  say('installing npm packages');
  if (runCommand([...npmCommand(), ...INSTALL], { env: npmEnv() }) === undefined) {
    throw new SetupError(
      'the npm packages could not be installed. Fix what npm reports above, and try again.',
    );
  }
}

export function npmEnv() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED_FLAGS.test(name)));
}

function checkNodeVersion() {
  const needed = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) < 0) {
    throw new SetupError(`this is Node ${process.versions.node}. Install Node ${needed} or later.`);
  }
}

function isSatisfied([path, { version, optional }]) {
  if (path === '') return true;
  // Most optional packages are binaries for other platforms.
  if (!existsSync(join(root, path, 'package.json'))) return optional === true;
  return readJson(path, 'package.json').version === version;
}

/** Node and npm's own script, where that can be found: on Windows `npm` itself runs only in a shell. */
export function npmCommand() {
  const besideNode = join(dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js');
  const script = [process.env.npm_execpath, besideNode].find(
    (path) => path?.endsWith('npm-cli.js') && existsSync(path),
  );
  return script ? [process.execPath, script] : ['npm'];
}
