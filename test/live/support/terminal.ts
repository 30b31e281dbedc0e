import { basename } from 'node:path';
import { GLISTEN, RunningProcess, runOk } from '../../support/index.ts';
import { descendants } from '../../support/process-tree.ts';

// A shell without job control, which mends nothing after the command as an interactive one would.
const SESSION = 'trap : INT; tty; read -r go; $COMMAND; echo "exit code $?"; exec sleep 600';

/** A real pseudo-terminal with a command running in it. `stdout` is all that it has shown. */
export class Pty extends RunningProcess {
  private device = '';
  /** The terminal's settings before the command began. */
  settingsBefore = '';

  /** The command is split at spaces, and runs in `cwd`. */
  static async open(command: string, cwd: string, env: NodeJS.ProcessEnv = {}): Promise<Pty> {
    const pty = new Pty('script', ['--quiet', '--flush', '--command', SESSION, '/dev/null'], {
      cwd,
      env: { SHELL: '/bin/sh', TERM: 'xterm', COMMAND: command, ...env },
      input: 'open',
    });
    pty.device = await pty.waitForText(/\/dev\/\S+(?=\s)/);
    pty.settingsBefore = await pty.settings();
    pty.type('\n');
    return pty;
  }

  type(keys: string): void {
    this.child.stdin?.write(keys);
  }

  settings(): Promise<string> {
    return runOk('stty', ['-g', '-F', this.device]);
  }

  /** Waits until the command reads single keys. */
  async waitForRawMode(): Promise<void> {
    await this.until(async () => (await this.settings()) !== this.settingsBefore, { intervalMs: 50 });
  }

  waitForText(pattern: RegExp, from = 0): Promise<string> {
    return this.until(() => pattern.exec(this.stdout.slice(from))?.[0], {
      what: () => `${pattern} in:\n${this.stdout}`,
    });
  }

  async exitCode(): Promise<number> {
    return Number(await this.waitForText(/(?<=exit code )\d+(?=\s)/));
  }

  /** The process that runs the built program. */
  enginePid(): Promise<number> {
    const isEngine = (args: string[]) => args[1]?.endsWith(basename(GLISTEN));
    return this.until(() => descendants(this.pid).find(({ args }) => isEngine(args))?.pid);
  }
}
