import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file and the bundles made from it both stand one folder below the package.
const packageRoot: string = fileURLToPath(new URL('..', import.meta.url));

/** The path of a file that ships with Glisten, wherever it is installed. */
export function bundled(...parts: string[]): string {
  return join(packageRoot, ...parts);
}
