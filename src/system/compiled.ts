import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { bundled } from '../paths.ts';

/**
 * Requires a bundle with the code cache that the build made for it, since parsing it is a tenth of the
 * wait for the first picture. Another version of Node ignores the cache.
 */
export function requireCompiled(name: string): unknown {
  const filename = bundled('dist', name);
  const cachedData = readFileSync(`${filename}.cache`);
  const module = { exports: {} };
  const run = new Script(Module.wrap(readFileSync(filename, 'utf8')), {
    filename,
    cachedData,
  }).runInThisContext();
  run(module.exports, createRequire(filename), module, filename, bundled('dist'));
  return module.exports;
}
