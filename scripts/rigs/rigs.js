// The rigs of the platform tests. Each is made once, from Debian's and conda-forge's packages, and kept in a cache.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { mustRun, root, say } from '../setup/project.js';
import { makeWindowsPackages, makeWine } from './windows.js';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'glisten', 'rigs');

/** Only `files` are put in the rig's bin and lib: an environment also has its own copies of many of the system's. */
function conda(packages, files, { platform = 'linux-64', env = {} } = {}) {
  const make = (folder) => {
    const create = ['micromamba', 'create', '--yes', '--prefix', join(folder, 'env'), '--platform', platform];
    mustRun([...create, '--override-channels', '--channel', 'conda-forge', ...packages], {
      env: { ...process.env, ...env },
    });
    for (const kind of ['bin', 'lib']) mkdirSync(join(folder, kind));
    for (const file of files) symlinkSync(join(folder, 'env', file), join(folder, file));
  };
  return { title: `${packages.join(', ')} for ${platform}`, make };
}

const RIGS = {
  newest: conda(['ffmpeg=9'], ['bin/ffmpeg', 'bin/ffprobe', 'bin/ffplay']),
  // Apart from ffmpeg's, whose GL libraries it would load in place of the system's.
  node: conda(['nodejs=26'], ['bin/node']),
  outdated: conda(['ffmpeg=4.4'], ['bin/ffmpeg', 'bin/ffprobe']),
  linters: conda(['actionlint', 'ruff=0.16'], ['bin/actionlint', 'bin/ruff']),
  // Debian 12's GLFW is built for X11 alone.
  wayland: conda(['glfw=3.4'], ['lib/libglfw.so.3']),
  'windows-node': conda(['nodejs=22'], [], { platform: 'win-64', env: { CONDA_OVERRIDE_WIN: '10' } }),
  wine: { title: 'a Wine prefix with GLFW', make: makeWine, inputs: ['scripts/rigs/windows.js'] },
  'windows-packages': {
    title: "Glisten's npm packages for Windows",
    make: makeWindowsPackages,
    inputs: ['package-lock.json'],
  },
};

/** Its name changes with what it is made from, so that two checkouts can share the cache. */
export function rigFolder(name) {
  const { title, inputs = [] } = RIGS[name];
  const hash = createHash('sha256').update(title);
  for (const file of inputs) hash.update(readFileSync(join(root, file)));
  return join(CACHE, `${name}-${hash.digest('hex').slice(0, 8)}`);
}

export function ensureRigs() {
  for (const [name, { title, make }] of Object.entries(RIGS)) {
    const folder = rigFolder(name);
    if (existsSync(join(folder, 'ready'))) continue;
    say(`setting up ${title} in ${folder}`);
    const attempt = () => {
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      make(folder);
    };
    try {
      attempt();
    } catch (error) {
      // Each of them downloads something.
      say(`${error.message}. Trying once more.`);
      attempt();
    }
    writeFileSync(join(folder, 'ready'), '');
  }
}
