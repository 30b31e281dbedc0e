import { delimiter, join } from 'node:path';
import { rigFolder } from '../../scripts/rigs/rigs.js';

export { rigFolder };

/** The PATH, with a rig's programs ahead of the system's. */
export function pathWith(rig: string): string {
  return join(rigFolder(rig), 'bin') + delimiter + process.env.PATH;
}
