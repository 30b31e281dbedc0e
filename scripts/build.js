// Bundles src/ into dist/. A few large files load much faster than a hundred small ones.
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Each program that runs as a process or a thread of its own. */
const entryPoints = {
  glisten: 'src/cli/main.ts',
  renderer: 'src/renderer/main.ts',
  keyboard: 'src/cli/keyboard-process.ts',
  bytebeat: 'src/audio/bytebeat/worker.ts',
};
const present = (entries) =>
  Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(root + path)));

rmSync(`${root}dist`, { recursive: true, force: true });
const common = { absWorkingDir: root, outdir: 'dist', bundle: true, format: 'esm', logLevel: 'warning' };
await Promise.all([
  build({
    ...common,
    entryPoints: present(entryPoints),
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    splitting: true,
  }),
  build({
    ...common,
    entryPoints: present({ 'panel/app': 'src/panel/page/app.tsx' }),
    target: 'es2020',
    minify: true,
  }),
]);
