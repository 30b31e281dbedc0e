import { execFileSync } from 'node:child_process';
import { bundled } from '../../src/paths.ts';

/** Tests run the built program, so it is built once before them all. */
export default function build(): void {
  execFileSync(process.execPath, [bundled('scripts/build.js')], { stdio: 'inherit' });
}
