import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { readJson, runCommand, say } from './project.js';

/**
 * A part is `{ title, apt, brew }` and what shows that it is there: `programs` on the PATH, `files`, or
 * `libraries` by platform. So one that was installed in any other way counts too.
 */
export const RUN_PARTS = Object.values(readJson('src/system/parts.json'));
export const TEST_PARTS = readJson('scripts/setup/test-parts.json');

const MAC_LIBRARY_FOLDERS = ['/opt/homebrew/lib', '/usr/local/lib', '/opt/local/lib'];

/** Installs those of the parts that are missing. Where it can't, it says how to, and returns false. */
export function ensureSystemParts(parts) {
  const wanted = missing(parts);
  if (wanted.length === 0) return true;
  const installer = process.platform === 'darwin' ? homebrew() : apt();
  if (installer.usable) install(installer, wanted);
  const left = missing(wanted);
  if (left.length === 0) return true;
  say(`not installed: ${titles(left)}.`);
  const packages = packagesOf(installer, left);
  if (packages.length > 0) say(`${installer.advice} ${packages.join(' ')}`);
  return false;
}

function install(installer, parts) {
  const attempt = (some) => runCommand([...installer.install, ...packagesOf(installer, some)]);
  const offered = parts.filter((part) => part[installer.key]?.length > 0);
  if (offered.length === 0) return;
  say(`installing ${titles(offered)} with ${installer.name}: ${packagesOf(installer, offered).join(' ')}`);
  if (installer.refresh) runCommand(installer.refresh);
  if (attempt(offered) || offered.length === 1) return;
  // One name that this release doesn't know fails them all.
  for (const part of offered) if (missing([part]).length > 0) attempt([part]);
}

function apt() {
  const present = hasProgram('apt-get');
  const isRoot = process.getuid?.() === 0;
  const aptGet = [...(isRoot ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  return {
    key: 'apt',
    name: 'apt',
    usable: present && (isRoot || canSudo()),
    refresh: [...aptGet, 'update'],
    // A new machine is often busy with updates of its own, so wait for them.
    install: [...aptGet, '-o', 'DPkg::Lock::Timeout=300', 'install', '--yes', '--no-install-recommends'],
    advice: `${present ? 'run' : "use this system's equivalent of"}: sudo apt-get install`,
  };
}

function homebrew() {
  const usable = hasProgram('brew');
  return {
    key: 'brew',
    name: 'Homebrew',
    usable,
    install: ['brew', 'install'],
    advice: `${usable ? 'run' : 'get Homebrew from https://brew.sh, then run'}: brew install`,
  };
}

/** Whether sudo needs no password, or has someone to ask for it. */
function canSudo() {
  return hasProgram('sudo') && (process.stdin.isTTY || spawnSync('sudo', ['-n', 'true']).status === 0);
}

function missing(parts) {
  const hasLibrary = libraryFinder();
  return parts.filter(
    ({ programs = [], files = [], libraries = {} }) =>
      !(
        programs.every(hasProgram) &&
        files.every((file) => existsSync(file)) &&
        (libraries[process.platform] ?? []).every(hasLibrary)
      ),
  );
}

function hasProgram(name) {
  return existsIn(foldersOf('PATH'), process.platform === 'win32' ? `${name}.exe` : name);
}

function libraryFinder() {
  if (process.platform === 'darwin') return (name) => existsIn(MAC_LIBRARY_FOLDERS, name);
  const PATH = [...foldersOf('PATH'), '/sbin', '/usr/sbin'].join(delimiter);
  const { status, stdout } = spawnSync('ldconfig', ['-p'], { encoding: 'utf8', env: { PATH } });
  // Without the loader's list there is no telling. Glisten itself names a library that it can't load.
  if (status !== 0) return () => true;
  return (name) => stdout.includes(`\t${name} `) || existsIn(foldersOf('LD_LIBRARY_PATH'), name);
}

function foldersOf(variable) {
  return process.env[variable]?.split(delimiter) ?? [];
}

function existsIn(folders, name) {
  return folders.some((folder) => existsSync(join(folder, name)));
}

function packagesOf(installer, parts) {
  return [...new Set(parts.flatMap((part) => part[installer.key] ?? []))];
}

function titles(parts) {
  return parts.map((part) => part.title).join(', ');
}
