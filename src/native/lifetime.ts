import { koffi } from './library.ts';

const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9;

/** Has Linux end this process when its parent ends: one that hangs in the driver can't do so itself. */
export function dieWithParent(): void {
  if (process.platform !== 'linux') return;
  koffi.load(null).func('int prctl(int, ulong, ulong, ulong, ulong)')(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0);
}
