// Bundles src/ into dist/. A few large files load much faster than a hundred small ones.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, SetupError } from './project.js';

/** Each program that runs as a process or a thread of its own. */
const NODE_PROGRAMS = {
  glisten: 'src/cli/main.ts',
  renderer: 'src/renderer/main.ts',
  keyboard: 'src/cli/keyboard-process.ts',
  bytebeat: 'src/audio/bytebeat/worker.ts',
  writer: 'src/renderer/output/writer-thread.ts',
  capture: 'src/media/input/capture-worker.ts',
};
const BROWSER_PROGRAMS = { 'panel/app': 'src/panel/page/app.tsx' };

const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/setup/bundle.js'];
const STAMP = join(root, 'dist', '.stamp');

/** Builds dist/, unless it was built from the sources as they are now. */
export async function ensureBundle() {
  const stamp = fingerprint();
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) return;
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  await bundle();
  mkdirSync(join(root, 'dist'), { recursive: true });
  writeFileSync(STAMP, stamp);
}

function fingerprint() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((name) => join('src', name));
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
  const common = { absWorkingDir: root, outdir: 'dist', bundle: true, format: 'esm', logLevel: 'warning' };
  const builds = [
    {
      entryPoints: NODE_PROGRAMS,
      platform: 'node',
      target: 'node20.19',
      packages: 'external',
      splitting: true,
    },
    { entryPoints: BROWSER_PROGRAMS, target: 'es2020', minify: true },
  ];
  try {
    await Promise.all(builds.map((options) => build({ ...common, ...options })));
  } catch (error) {
    throw error.errors ? new SetupError('the build failed; the errors are above.') : error;
  }
}
