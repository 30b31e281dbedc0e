import { readdirSync, readFileSync } from 'node:fs';

export interface ProcessInfo {
  pid: number;
  parent: number;
  args: string[];
}

/** A file of /proc/PID, or '' once that process has gone. */
export function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** The fields of /proc/PID/stat from the state on. The name before them may hold spaces. */
export function statFields(pid: number): string[] {
  const stat = readProc(pid, 'stat');
  return stat ? stat.slice(stat.lastIndexOf(')') + 2).split(' ') : [];
}

/** False also for a process that has ended and that nobody has collected yet. */
export function isAlive(pid: number): boolean {
  const [state] = statFields(pid);
  return state !== undefined && state !== 'Z' && state !== 'X';
}

/** The living children of a process, their children, and so on. */
export function descendants(root: number): ProcessInfo[] {
  const all = readdirSync('/proc')
    .map(Number)
    .filter(Number.isInteger)
    .map((pid) => ({ pid, parent: Number(statFields(pid)[1]) }));
  const below = (pid: number): ProcessInfo[] =>
    all
      .filter((child) => child.parent === pid && isAlive(child.pid))
      .flatMap((child) => [
        { ...child, args: readProc(child.pid, 'cmdline').split('\0').slice(0, -1) },
        ...below(child.pid),
      ]);
  return below(root);
}

/** Sends a signal to a process that may have ended already. */
export function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
