// `npm start [-- FLAGS]` sets the machine up and plays the bundled show.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ensureBundle } from './setup/bundle.js';
import { ensureNodePackages } from './setup/node-packages.js';
import { root, runSteps, say } from './setup/project.js';
import { ensureSystemParts, RUN_PARTS } from './setup/system-packages.js';

const SHOW = 'shaders/show.yaml';
const SAMPLE_SECONDS = 3;
const SAMPLE_FILES = 'frames/sample_%05d.jpg';

/** The command line that suits this machine. The user's own flags come last, so they win. */
function commandLine(extra) {
  const given = (...flags) => extra.some((arg) => flags.includes(arg.split('=')[0]));
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const show = extra.some((arg) => /\.ya?ml$/i.test(arg)) ? [] : [SHOW];
  if (given('--help', '--version')) return extra;
  if (hasDisplay || given('--headless')) {
    say('keys 1 to 8 switch scenes. Edit shaders/scenes/1-eclipse.glsl, and save.');
    return [...show, ...extra];
  }
  if (process.stdin.isTTY && process.stderr.isTTY) {
    say('there is no display, so the show plays without a window. Watch it on the panel; q quits.');
    return [...show, '--headless', '--panel', ...extra];
  }
  const length = given('--duration', '--frames', '--range') ? [] : ['--duration', String(SAMPLE_SECONDS)];
  // Only an earlier sample has these names, so nothing of the user's is overwritten.
  const out = given('--out') ? [] : ['--out', SAMPLE_FILES, '--overwrite'];
  say(`there is no display, so a few seconds of the show are rendered${out.length ? ' into frames/' : ''}.`);
  return ['render', ...show, '--size', '640x360', '--fps', '30', ...length, ...out, ...extra];
}

await runSteps(async () => {
  ensureNodePackages();
  // Not every run needs every part, and Glisten names the one that it does need.
  await ensureSystemParts(RUN_PARTS);
  await ensureBundle();
});

// In this process, so that signals, the terminal and the exit code are Glisten's own.
const program = join(root, 'dist', 'glisten.js');
process.chdir(root);
process.argv = [process.execPath, program, ...commandLine(process.argv.slice(2))];
await import(pathToFileURL(program).href);
