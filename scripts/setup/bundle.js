// Bundles src/ into dist/. A few large files load much faster than a hundred small ones.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { root, SetupError, say } from './project.js';

/** Each program that runs as a process or a thread of its own. `glisten` and `renderer` load the two after them. */
const NODE_PROGRAMS = {
  glisten: 'src/cli/start.ts',
  renderer: 'src/renderer/start.ts',
  cli: 'src/cli/main.ts',
  'renderer-main': 'src/renderer/main.ts',
  sources: 'src/engine/live/sources-thread.ts',
  keyboard: 'src/cli/keyboard-process.ts',
  bytebeat: 'src/audio/bytebeat/worker.ts',
  writer: 'src/renderer/output/writer-thread.ts',
  stock: 'src/renderer/stock/thread.ts',
  capture: 'src/media/input/capture-worker.ts',
};
const BROWSER_PROGRAMS = { 'panel/app': 'src/panel/page/app.tsx' };

/** The libraries that every start needs. They load faster from inside the bundle. */
const INLINED = ['commander', 'regl'];

const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json'];
const STAMP = join(root, 'dist', '.stamp');

/** Builds dist/, unless it was built from the sources as they are now. */
export async function ensureBundle() {
  const stamp = fingerprint();
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) return;
  if (process.stderr.isTTY) say('building');
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  await bundle();
  for (const name of ['cli.js', 'renderer-main.js']) writeCodeCache(join(root, 'dist', name));
  writeFileSync(join(root, 'dist', 'package.json'), '{ "type": "commonjs" }\n');
  writeFileSync(STAMP, stamp);
}

/** For src/system/compiled.ts. */
function writeCodeCache(filename) {
  // Every function is compiled, and not only the outermost. The cache must be made under the usual flags.
  setFlagsFromString('--no-lazy');
  const script = new Script(Module.wrap(readFileSync(filename, 'utf8')), { filename });
  setFlagsFromString('--lazy');
  writeFileSync(`${filename}.cache`, script.createCachedData());
}

function fingerprint() {
  const sources = ['src', 'scripts'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const name of [...SETTINGS, ...sources.sort()]) {
    // An editor's lock file may be a link that points nowhere.
    const stats = statSync(join(root, name), { throwIfNoEntry: false });
    if (stats?.isFile()) hash.update(`${name}\0${stats.size}\0`).update(readFileSync(join(root, name)));
  }
  return hash.digest('hex');
}

async function bundle() {
  const { build } = await import('esbuild');
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const common = { absWorkingDir: root, outdir: 'dist', bundle: true, logLevel: 'warning' };
  const builds = [
    {
      entryPoints: NODE_PROGRAMS,
      platform: 'node',
      target: 'node20.19',
      external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
        (name) => !INLINED.includes(name),
      ),
      // Node's loader of ES modules would add a tenth of a second to the first picture.
      format: 'cjs',
      define: { 'import.meta.url': 'moduleUrl' },
      banner: { js: `'use strict';const moduleUrl = require('node:url').pathToFileURL(__filename).href;` },
      supported: { 'dynamic-import': false },
      // Names are kept, for the stack traces of --debug.
      minifyWhitespace: true,
      minifySyntax: true,
    },
    { entryPoints: BROWSER_PROGRAMS, format: 'esm', target: 'es2020', minify: true },
  ];
  try {
    await Promise.all(builds.map((options) => build({ ...common, ...options })));
  } catch (error) {
    throw error.errors ? new SetupError('the build failed; the errors are above.') : error;
  }
}
