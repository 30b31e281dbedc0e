import { chmodSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { fill, GLISTEN, runOk, tempDir } from '../support/index.ts';
import { contentsOf, renderOk } from './support.ts';

const LAYER = "ana's é {} $trails.glsl";
const TRAILS = fill(
  '0.8 * texture(backbuffer, vec2(0.5)).rgb + 0.2 * vec3(rand, 1.0)',
  'uniform sampler2D backbuffer; uniform vec2 rand;',
);
const FLAGS = ['--backbuffer', '--size', '16x16', LAYER];

/** A folder with the whole render in it, and `glisten` on the PATH. */
async function farm() {
  const cwd = tempDir({ [LAYER]: TRAILS });
  const bin = tempDir();
  chmodSync(GLISTEN, 0o755);
  symlinkSync(GLISTEN, join(bin, 'glisten'));
  await renderOk(cwd, '--frames 20 --out whole/%02d.png', ...FLAGS);
  return { cwd, env: { PATH: bin + delimiter + process.env.PATH, PARALLEL_HOME: tempDir() } };
}

test('the GNU parallel recipe gives the frames of the whole render', async () => {
  const options = await farm();
  const script = bundled('examples/farm/parallel.sh');
  await runOk('bash', [script, '2/:', '20', '8', '--out', 'farm/%02d.png', ...FLAGS], options);
  expect(contentsOf(options.cwd, 'farm')).toEqual(contentsOf(options.cwd, 'whole'));
});

test('so does the Slurm recipe, given the variables of --array=1-3', async () => {
  const { cwd, env } = await farm();
  const args = [bundled('examples/farm/slurm.sbatch'), '20', '--out', 'farm/%02d.png', ...FLAGS];
  const array = { SLURM_ARRAY_TASK_MIN: '1', SLURM_ARRAY_TASK_COUNT: '3' };
  const task = (id) => runOk('bash', args, { cwd, env: { ...env, ...array, SLURM_ARRAY_TASK_ID: id } });
  await Promise.all(['1', '2', '3'].map(task));
  expect(contentsOf(cwd, 'farm')).toEqual(contentsOf(cwd, 'whole'));
});
