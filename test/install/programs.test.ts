import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { findProgram } from '../../src/system/programs.ts';
import { defer, tempDir } from '../support/index.ts';

test("a folder or a plain file that has a program's name does not hide the program", () => {
  const folders = [{ 'ffmpeg/README': '' }, { ffmpeg: '' }, { ffmpeg: '' }].map((files) => tempDir(files));
  chmodSync(join(folders[2], 'ffmpeg'), 0o755);
  vi.stubEnv('PATH', folders.join(delimiter));
  defer(() => vi.unstubAllEnvs());
  expect(findProgram('ffmpeg')).toBe(join(folders[2], 'ffmpeg'));
});
