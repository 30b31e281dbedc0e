import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../../src/paths.ts';
import { runOk, tempDir } from '../support/index.ts';

/** The outer npm's settings are its own business, but its cache saves fetching every package again. */
export const NPM_ENV: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(?!config_)|^npm_config_(local_prefix|global_prefix|prefix)$/.test(name))
      .map((name) => [name, undefined]),
  ),
  npm_config_prefer_offline: 'true',
};

/** The project as a fresh clone would have it, with the edits that are not yet committed. */
export function freshCopy(): string {
  const dir = join(tempDir(), 'fresh copy é');
  const made = ['node_modules', 'dist', '.git', 'frames'].map((name) => bundled(name));
  cpSync(bundled(), dir, { recursive: true, filter: (path) => !made.includes(path) });
  return dir;
}

/** A fresh copy that borrows our npm packages. */
export function copyWithPackages(): string {
  const dir = freshCopy();
  symlinkSync(bundled('node_modules'), join(dir, 'node_modules'));
  return dir;
}

export async function commitAll(cwd: string): Promise<void> {
  const settings = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  for (const command of [['init'], ['add', '--all'], ['commit', '--no-verify', '--message', 'test']]) {
    await runOk('git', [...settings, ...command], { cwd });
  }
}
