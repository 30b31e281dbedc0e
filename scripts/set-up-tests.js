// Gets a machine ready for the tests and benches. No test skips, so anything left missing is a failure.
import { ensureBundle } from './setup/bundle.js';
import { ensureNodePackages } from './setup/node-packages.js';
import { runSteps, SetupError } from './setup/project.js';
import { ensureSystemParts, RUN_PARTS, TEST_PARTS } from './setup/system-packages.js';

await runSteps(async () => {
  ensureNodePackages();
  if (!(await ensureSystemParts([...RUN_PARTS, ...TEST_PARTS]))) {
    throw new SetupError('the tests need all of these. They are written for Linux; see docs/development.md.');
  }
  await ensureBundle();
});
