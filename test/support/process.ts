import type { ChildProcess } from 'node:child_process';
import { spawnDependent } from '../../src/system/programs.ts';
import { defer } from './cleanup.ts';
import { descendants, signal } from './process-tree.ts';
import './state-folder.ts';
import { until, type WaitOptions } from './until.ts';

export interface ProcessOptions {
  cwd?: string;
  /** Added to this process's own, less its display. `undefined` takes a variable away. */
  env?: NodeJS.ProcessEnv;
  /** Written to stdin, which is then closed; 'open' leaves it open. Without it there is no stdin. */
  input?: string | Uint8Array;
}

export interface Outcome {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stdoutBytes: Buffer;
  stderr: string;
}

const PATIENCE_MS = 15_000;

/** A program that runs beside the test. It and its children are ended when the test ends. */
export class RunningProcess {
  readonly child: ChildProcess;
  /** Resolves once it has ended and its output is all in. */
  readonly ended: Promise<Outcome>;
  /** All that it has written there so far. */
  stderr = '';
  private readonly chunks: Buffer[] = [];
  private closed = false;

  constructor(program: string, args: string[], { cwd, env, input }: ProcessOptions = {}) {
    this.child = spawnDependent(program, args, {
      cwd,
      env: { ...process.env, DISPLAY: undefined, WAYLAND_DISPLAY: undefined, ...env },
      stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
    });
    // A program may end without reading its input; its exit code tells the test.
    this.child.stdin?.on('error', () => this.child.stdin?.destroy());
    if (input !== 'open') this.child.stdin?.end(input);
    this.child.stdout?.on('data', (chunk: Buffer) => this.chunks.push(chunk));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.stderr += text;
    });
    this.child.on('error', (error) => {
      this.stderr += `${program} did not start (\`npm test\` installs what tests need): ${error.message}\n`;
    });
    this.ended = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.closed = true;
        const stdoutBytes = Buffer.concat(this.chunks);
        resolve({ code, signal, stdout: stdoutBytes.toString(), stdoutBytes, stderr: this.stderr });
      });
    });
    defer(() => this.dispose());
  }

  get pid(): number {
    if (this.child.pid === undefined) throw new Error(`${this.child.spawnfile} did not start`);
    return this.child.pid;
  }

  get stdout(): string {
    return Buffer.concat(this.chunks).toString();
  }

  get running(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** As `until`, but fails at once if the program ends, and shows its stderr on failing. */
  async until<T>(condition: Parameters<typeof until<T>>[0], options: WaitOptions = {}): Promise<T> {
    const { what = condition.toString() } = options;
    const describe = () => `${typeof what === 'string' ? what : what()}\n--- stderr ---\n${this.stderr}`;
    return until<T>(
      async () => {
        const closed = this.closed;
        const value = await condition();
        if (value || !closed) return value;
        throw new Error(`Ended (${this.child.exitCode ?? this.child.signalCode}) before ${describe()}`);
      },
      { ...options, what: describe },
    );
  }

  /** The first whole line of stderr that matches. Pass an earlier `stderr.length` to look only after it. */
  waitForLine(pattern: RegExp | string, from = 0): Promise<string> {
    const matches = (line: string) =>
      typeof pattern === 'string' ? line.includes(pattern) : line.search(pattern) >= 0;
    return this.until(() => this.stderr.slice(from).split('\n').slice(0, -1).find(matches), {
      what: `a line with ${pattern}`,
    });
  }

  /** Signals the program itself, not its children, and waits for its end. */
  stop(name: NodeJS.Signals = 'SIGTERM'): Promise<Outcome> {
    this.child.kill(name);
    return this.ended;
  }

  private async dispose(): Promise<void> {
    if (this.child.pid === undefined || !this.running) return;
    const family = descendants(this.pid);
    this.child.kill('SIGTERM');
    await until(() => !this.running, { timeoutMs: PATIENCE_MS }).catch(() => this.child.kill('SIGKILL'));
    for (const { pid } of family) signal(pid, 'SIGKILL');
  }
}

/** Runs a program to its end, whatever its exit code. */
export function run(program: string, args: string[], options?: ProcessOptions): Promise<Outcome> {
  return new RunningProcess(program, args, options).ended;
}

/** Runs a program that must succeed, and returns its stdout. */
export async function runOk(program: string, args: string[], options?: ProcessOptions): Promise<string> {
  const { code, signal, stdout, stderr } = await run(program, args, options);
  if (code !== 0) throw new Error(`${[program, ...args].join(' ')} ended with ${code ?? signal}:\n${stderr}`);
  return stdout;
}
