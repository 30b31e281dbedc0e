// `npm run test:platforms [-- FILTER]` sets up the rigs, and runs the tests on them.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ensureRigs, rigFolder } from './rigs/rigs.js';
import { ensureBundle } from './setup/bundle.js';
import { ensureNodePackages } from './setup/node-packages.js';
import { hasProgram, readJson, root, runSteps, SetupError } from './setup/project.js';
import { ensureSystemParts, RUN_PARTS, TEST_PARTS } from './setup/system-packages.js';

await runSteps(async () => {
  if (!hasProgram('micromamba')) {
    throw new SetupError(
      'the platform tests need micromamba, which is not installed. See https://mamba.readthedocs.io',
    );
  }
  ensureNodePackages();
  if (!(await ensureSystemParts([...RUN_PARTS, ...TEST_PARTS, ...readJson('scripts/rigs/parts.json')]))) {
    throw new SetupError('the platform tests need all of these. They are written for Debian on x64.');
  }
  await ensureBundle();
  ensureRigs();
});

const node = join(rigFolder('node'), 'bin', 'node');
const vitest = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--mode', 'platforms'];
const { status } = spawnSync(node, [...vitest, ...process.argv.slice(2)], { cwd: root, stdio: 'inherit' });
process.exit(status ?? 1);
