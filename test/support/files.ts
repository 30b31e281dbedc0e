import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { defer } from './cleanup.ts';

/** Contents by relative path. */
export type Files = Record<string, string | Uint8Array>;

/** A new folder holding `files`, removed when the test ends. */
export function tempDir(files: Files = {}): string {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'glisten-')));
  defer(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  writeFiles(dir, files);
  return dir;
}

/** Writes each file in place, making its folders as needed. */
export function writeFiles(dir: string, files: Files): void {
  for (const [name, contents] of Object.entries(files)) {
    const path = join(dir, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
  }
}
