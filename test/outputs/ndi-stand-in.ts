import { join } from 'node:path';
import { bundled } from '../../src/paths.ts';
import { runOk, tempDir } from '../support/index.ts';

/** Builds the stand-in, and returns the environment in which Glisten loads it and no other runtime. */
export async function buildNdiStandIn(): Promise<Record<string, string>> {
  const dir = tempDir();
  await runOk('cc', [
    '-shared',
    '-fPIC',
    '-o',
    join(dir, 'libndi.so.6'),
    bundled('test/outputs/ndi-stand-in.c'),
  ]);
  return { NDI_RUNTIME_DIR_V6: dir, NDI_RUNTIME_DIR_V5: '' };
}
