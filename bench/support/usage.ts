import { readdirSync } from 'node:fs';
import { descendants, readProc, statFields } from '../../test/support/process-tree.ts';

/** In MB of a million bytes. PSS counts a page that processes share once in all; RSS counts it for each. */
export interface Memory {
  pss: number;
  rss: number;
}

const TICKS_PER_SECOND = 100;

/** Adds up a figure over a process and all below it. */
function sumOverTree(root: number, figure: (pid: number) => number): number {
  return descendants(root).reduce((sum, { pid }) => sum + figure(pid), figure(root));
}

/** The memory of a process and all below it. */
export function treeMemory(root: number): Memory {
  const megabytes = (field: RegExp) =>
    sumOverTree(root, (pid) => Number(field.exec(readProc(pid, 'smaps_rollup'))?.[1] ?? 0)) * 1024e-6;
  return { pss: megabytes(/^Pss: +(\d+)/m), rss: megabytes(/^Rss: +(\d+)/m) };
}

/** The processor time used so far by a process and all below it, those that have ended included. */
export function treeCpuSeconds(root: number): number {
  // The fields are utime, stime, cutime and cstime.
  const ticks = (pid: number) =>
    statFields(pid)
      .slice(11, 15)
      .reduce((sum, field) => sum + Number(field), 0);
  return sumOverTree(root, ticks) / TICKS_PER_SECOND;
}

/** The open file descriptors of a process and all below it. */
export function treeDescriptors(root: number): number {
  return sumOverTree(root, (pid) => {
    try {
      return readdirSync(`/proc/${pid}/fd`).length;
    } catch {
      // It ended after it was listed.
      return 0;
    }
  });
}
