import { basename } from 'node:path';
import { bundled } from '../../src/paths.ts';
import { tempDir } from './files.ts';
import { type Outcome, type ProcessOptions, RunningProcess } from './process.ts';
import { descendants } from './process-tree.ts';

/** The built program. */
export const GLISTEN: string = bundled('dist/glisten.js');

export type Role = 'stage' | 'standby' | 'audition' | 'worker' | 'keyboard';

/** What `--debug` prints once a second. */
export type DebugStats = Record<
  'fps' | 'scale' | 'programs' | 'textures' | 'framebuffers' | 'watched' | 'draws',
  number
>;

/** The ids of the processes below `root` that have that role. */
export function pidsByRole(root: number, role: Role): number[] {
  const roleOf = ([, ...args]: string[]): string | undefined => {
    const names = args.map((arg) => basename(arg));
    if (names.includes('keyboard.js')) return 'keyboard';
    return names.includes('renderer.js') ? names[names.indexOf('renderer.js') + 1] : undefined;
  };
  return descendants(root)
    .filter(({ args }) => roleOf(args) === role)
    .map(({ pid }) => pid);
}

/** The built program, running. It has no display unless `env` names one, and an empty folder by default. */
export class Glisten extends RunningProcess {
  constructor(args: string[], options: ProcessOptions = {}) {
    super(process.execPath, [GLISTEN, ...args], { ...options, cwd: options.cwd ?? tempDir() });
  }

  pids(role: Role): number[] {
    return pidsByRole(this.pid, role);
  }

  /** Waits for a child in that role, other than `except`. */
  pidOf(role: Role, except?: number): Promise<number> {
    return this.until(() => this.pids(role).find((pid) => pid !== except), { what: `a new ${role}` });
  }

  /** The next line of figures. Needs `--debug`. */
  async nextStats(): Promise<DebugStats> {
    const line = await this.waitForLine(/debug: fps=/, this.stderr.length);
    const pairs = [...line.matchAll(/(\w+)=(\S+)/g)].map(([, name, value]) => [name, Number(value)]);
    return Object.fromEntries(pairs) as DebugStats;
  }
}

/** Runs the built program to its end, whatever its exit code. */
export function runGlisten(args: string[], options?: ProcessOptions): Promise<Outcome> {
  return new Glisten(args, options).ended;
}
