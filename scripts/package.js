// `npm run package [FOLDER]` makes an archive of Glisten with this Node inside, for this kind of machine.
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { ensureBundle } from './setup/bundle.js';
import { ensureNodePackages } from './setup/node-packages.js';
import { mustRun, readJson, root, runSteps, SetupError, say } from './setup/project.js';
import { fetchRelease, releaseOf } from './setup/releases.js';
import { RUN_PARTS } from './setup/system-packages.js';

const isWindows = process.platform === 'win32';
const NODE = isWindows ? 'node.exe' : 'node';

/** The shell's own commands alone, unless it is started through a link. */
const LAUNCHER = `#!/bin/sh
self=$0
while [ -L "$self" ]; do
  target=$(readlink "$self")
  case $target in /*) self=$target ;; *) self=$(dirname "$self")/$target ;; esac
done
case $self in */*) here=\${self%/*} ;; *) here=. ;; esac
exec "$here/runtime/node" "$here/dist/glisten.js" "$@"
`;
const WINDOWS_LAUNCHER = '@"%~dp0runtime\\node.exe" "%~dp0dist\\glisten.js" %*\r\n';

async function assemble(folder) {
  const copy = (from, to) => cpSync(from, join(folder, to), { recursive: true, dereference: true });
  const shipped = readJson('package.json').files.filter((name) => !name.startsWith('!'));
  const packages = Object.entries(readJson('package-lock.json').packages)
    .filter(([path, { dev }]) => path && !dev)
    .map(([path]) => path);
  for (const name of ['package.json', 'README.md', 'LICENSE', ...shipped, ...packages]) {
    // Most optional packages are binaries for other platforms.
    if (existsSync(join(root, name))) copy(join(root, name), name);
  }

  const node = realpathSync(process.execPath);
  copy(node, join('runtime', NODE));
  const licence = ['LICENSE', '../LICENSE', '../share/doc/node/LICENSE', '../share/doc/nodejs/copyright']
    .map((path) => join(dirname(node), path))
    .find((path) => existsSync(path));
  if (licence) copy(licence, 'runtime/LICENSE');
  else say("Node's licence was not found. Add it to runtime/ before you pass the archive on.");
  if (isWindows) writeFileSync(join(folder, 'glisten.cmd'), WINDOWS_LAUNCHER);
  else writeFileSync(join(folder, 'glisten'), LAUNCHER, { mode: 0o755 });
  for (const part of RUN_PARTS.filter(releaseOf)) {
    await fetchRelease(part.title, releaseOf(part), join(folder, 'vendor'));
  }
}

/** Debian's, Homebrew's and conda's Node are small programs that load the rest from where they are installed. */
function checkNodeIsWhole() {
  const shared = Object.entries(process.config.variables).filter(
    ([name, value]) => name.startsWith('node_shared') && String(value) === 'true',
  );
  if (shared.length > 0) {
    throw new SetupError(
      'this Node needs libraries of its own installation. Use one from https://nodejs.org.',
    );
  }
}

await runSteps(async () => {
  checkNodeIsWhole();
  ensureNodePackages();
  await ensureBundle();
  const name = `glisten-${readJson('package.json').version}-${process.platform}-${process.arch}`;
  const destination = resolve(process.env.INIT_CWD ?? '', process.argv[2] ?? root);
  const archive = join(destination, name + (isWindows ? '.zip' : '.tar.gz'));
  const scratch = mkdtempSync(join(tmpdir(), 'glisten-package-'));
  try {
    say(`packing ${archive}`);
    await assemble(join(scratch, name));
    mkdirSync(destination, { recursive: true });
    // Git's tar may come first on the PATH, and it writes no zip.
    const tar = isWindows ? join(process.env.SystemRoot, 'System32', 'tar.exe') : 'tar';
    mustRun([tar, '-acf', archive, '-C', scratch, name]);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
});
