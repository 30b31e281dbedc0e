import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { reference } from './reference.ts';

test('the reference is that of the declarations', async () => {
  await expect(await reference()).toMatchFileSnapshot(bundled('docs', 'reference.md'));
});
