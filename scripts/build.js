// Brings dist/ up to date. npm also runs it to pack Glisten, and to install it from a git URL.
import { ensureBundle } from './setup/bundle.js';
import { undoLinkToTemporaryClone } from './setup/global-git-install.js';
import { ensureNodePackages } from './setup/node-packages.js';
import { runSteps } from './setup/project.js';

await runSteps(async () => {
  undoLinkToTemporaryClone();
  ensureNodePackages();
  await ensureBundle();
});
