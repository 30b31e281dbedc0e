import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { existsIn, foldersOf, hasProgram, readJson, runCommand, say } from './project.js';
import { fetchRelease, releaseOf, VENDOR_FOLDER } from './releases.js';

/**
 * A part is `{ title, apt, brew, winget, releases }` and what shows that it is there: `programs` on the PATH,
 * `files`, or `libraries` by platform. So one that was installed in any other way counts too.
 */
export const RUN_PARTS = Object.values(readJson('src/system/parts.json'));
export const TEST_PARTS = readJson('scripts/setup/test-parts.json');

const MAC_LIBRARY_FOLDERS = ['/opt/homebrew/lib', '/usr/local/lib', '/opt/local/lib'];

/** Installs those of the parts that are missing. Where it can't, it says how to, and returns false. */
export async function ensureSystemParts(parts) {
  const wanted = missing(parts);
  if (wanted.length === 0) return true;
  const installer = ({ darwin: homebrew, win32: winget }[process.platform] ?? apt)();
  if (installer.usable) install(installer, wanted);
  for (const part of missing(wanted).filter(releaseOf)) await fetchRelease(part.title, releaseOf(part));
  const left = missing(wanted);
  if (left.length === 0) return true;
  say(`not installed: ${titles(left)}.`);
  const packages = packagesOf(installer, left);
  if (packages.length > 0) say(`${installer.advice} ${packages.join(' ')}`);
  for (const { file, url } of left
    .filter((part) => !part[installer.key])
    .flatMap((part) => releaseOf(part) ?? [])) {
    say(`copy ${file} from ${url} into ${VENDOR_FOLDER}`);
  }
  return false;
}

function install(installer, parts) {
  const attempt = (some) => runCommand([...installer.install, ...packagesOf(installer, some)]) !== undefined;
  const offered = parts.filter((part) => part[installer.key]?.length > 0);
  if (offered.length === 0) return;
  say(`installing ${titles(offered)} with ${installer.name}: ${packagesOf(installer, offered).join(' ')}`);
  if (installer.refresh) runCommand(installer.refresh);
  if (!attempt(offered) && offered.length > 1) {
    // One name that this release doesn't know fails them all.
    for (const part of offered) if (missing([part]).length > 0) attempt([part]);
  }
  installer.afterwards?.();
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

function winget() {
  const usable = hasProgram('winget');
  const agreed = ['--accept-source-agreements', '--accept-package-agreements'];
  return {
    key: 'winget',
    name: 'winget',
    usable,
    install: ['winget', 'install', ...agreed, '--exact', '--id'],
    afterwards: readUserPath,
    advice: `${usable ? 'run' : 'get App Installer from the Microsoft Store, then run'}: winget install --exact --id`,
  };
}

/** winget adds to the PATH in the registry, which only a new terminal would read. */
function readUserPath() {
  const { stdout } = spawnSync('reg', ['query', 'HKCU\\Environment', '/v', 'Path'], { encoding: 'utf8' });
  const stored = /REG_\w+ +(.+)/.exec(stdout ?? '')?.[1].trim() ?? '';
  const expanded = stored.replace(/%(\w+)%/g, (whole, name) => process.env[name] ?? whole);
  // reg's output may garble an accent in the user's name.
  const links = join(process.env.LOCALAPPDATA ?? '', 'Microsoft', 'WinGet', 'Links');
  process.env.PATH = [process.env.PATH, expanded, links].filter(Boolean).join(delimiter);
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
        (libraries[process.platform] ?? []).every(
          (name) => existsIn([VENDOR_FOLDER], name) || hasLibrary(name),
        )
      ),
  );
}

function libraryFinder() {
  if (process.platform === 'darwin') return (name) => existsIn(MAC_LIBRARY_FOLDERS, name);
  if (process.platform === 'win32') return (name) => existsIn(foldersOf('PATH'), name);
  const PATH = [...foldersOf('PATH'), '/sbin', '/usr/sbin'].join(delimiter);
  const { status, stdout } = spawnSync('ldconfig', ['-p'], { encoding: 'utf8', env: { PATH } });
  // Without the loader's list there is no telling. Glisten itself names a library that it can't load.
  if (status !== 0) return () => true;
  return (name) => stdout.includes(`\t${name} `) || existsIn(foldersOf('LD_LIBRARY_PATH'), name);
}

function packagesOf(installer, parts) {
  return [...new Set(parts.flatMap((part) => part[installer.key] ?? []))];
}

/** Of a part that is partly there, the programs that it lacks. */
function titles(parts) {
  const titleOf = ({ title, programs = [] }) =>
    programs.some(hasProgram) ? programs.filter((name) => !hasProgram(name)).join(', ') || title : title;
  return parts.map(titleOf).join(', ');
}
