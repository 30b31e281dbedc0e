import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { run } from '../support/index.ts';
import { pathWith } from './rigs.ts';

test.for([
  ['actionlint', '.github/workflows/desktops.yml'],
  ['ruff', 'check', '--no-cache', '--quiet', '.'],
])('%s finds no fault', async (command) => {
  const options = { cwd: bundled(), env: { PATH: pathWith('linters') } };
  expect(await run('env', command, options)).toMatchObject({ code: 0, stdout: '' });
});
