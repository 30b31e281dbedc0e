import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const WILDCARD = /[*?]/;

/**
 * Expands `*` and `?` in arguments on Windows, whose shells leave that to programs. As in a Unix shell, a
 * pattern that matches nothing stays as it is.
 */
export function expandPatterns(paths: string[]): string[] {
  if (process.platform !== 'win32') return paths;
  return paths.flatMap((path) => {
    const found = matchesOf(path);
    return found.length > 0 ? found : [path];
  });
}

function matchesOf(path: string): string[] {
  const [folder, name] = [dirname(path), basename(path)];
  if (!WILDCARD.test(path) || folder === path) return existsSync(path) ? [path] : [];
  const source = name
    .replace(/[.+^${}()|[\]\\]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  const pattern = new RegExp(`^${name.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 'iu');
  return matchesOf(folder).flatMap((parent) =>
    namesIn(parent)
      .filter((entry) => pattern.test(entry))
      .sort((a, b) => a.localeCompare(b))
      .map((entry) => join(parent, entry)),
  );
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
