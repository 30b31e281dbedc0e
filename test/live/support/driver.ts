import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../../../src/paths.ts';
import { tempDir } from '../../support/index.ts';

/** Mesa then gives another name for itself, so Glisten takes every path that it takes on a GPU. */
export const AS_GPU = { force_gl_renderer: 'Test GPU' };

/** Each way through the stage, with the environment that leads there. */
export const PATHS: [name: string, env: NodeJS.ProcessEnv][] = [
  ['software GL', {}],
  ['a GPU', AS_GPU],
];

/** Puts `gl-spy.cjs` between every renderer and the real driver. */
export function spyOnDriver(settings: { firstDrawMs?: number } = {}): {
  env: NodeJS.ProcessEnv;
  /** The calls of each frame that the stage has swapped so far. */
  frames(): string[][];
} {
  const log = join(tempDir({ calls: '' }), 'calls');
  return {
    env: {
      NODE_OPTIONS: `--require ${JSON.stringify(bundled('test/live/support/gl-spy.cjs'))}`,
      GL_SPY: JSON.stringify({ ...settings, log }),
    },
    frames: () =>
      readFileSync(log, 'utf8')
        .split('\n')
        .slice(0, -1)
        .map((line) => line.split(' ')),
  };
}
