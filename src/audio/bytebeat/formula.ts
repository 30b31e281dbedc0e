import { readFile, stat } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import { messageOf, UserError } from '../../errors.ts';
import { bundled } from '../../paths.ts';
import { decodeText } from '../../shader/decode.ts';
import { type Fault, parseHeader } from './header.ts';
import type { Block, Reply, Script } from './messages.ts';

const MAX_FILE_MB = 4;
const BLOCK_SECONDS = 0.02;
/**
 * The sandbox counts steps, but one step, such as sorting a huge array, can take very long. Time is
 * counted in ticks, so that a suspended process does not wake to find it all spent.
 */
const MAX_WAIT_SECONDS = 20;

export async function readFormula(path: string): Promise<string> {
  const unreadable = (error: unknown): never => {
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}`);
  };
  const { size } = await stat(path).catch(unreadable);
  if (size > MAX_FILE_MB * 2 ** 20) throw new UserError(`${path}: a formula may be up to ${MAX_FILE_MB} MB`);
  return decodeText(await readFile(path).catch(unreadable));
}

function locate(path: string, { line, message }: Fault): string {
  return `${path}${line ? `:${line}` : ''}: ${message}`;
}

/** One version of a `.bytebeat` file, running in a thread of its own. Its faults are UserErrors. */
export class Formula {
  readonly rate: number;
  private readonly worker: Worker;
  private receive: (reply: Reply) => void = () => {};
  private ending: Fault | undefined;

  /** Resolves once the code has compiled and has got through a trial block at `t`. */
  static async start(path: string, code: string, t: number, signal: AbortSignal): Promise<Formula> {
    signal.throwIfAborted();
    const header = parseHeader(code);
    if ('message' in header) throw new UserError(locate(path, header));
    const formula = new Formula(path, { ...header, code }, signal);
    await formula.reply();
    if (t > 0) await formula.render(t, { trial: true });
    return formula;
  }

  private constructor(
    private readonly path: string,
    script: Script,
    private readonly signal: AbortSignal,
  ) {
    this.rate = script.rate;
    this.worker = new Worker(bundled('dist', 'bytebeat.js'), { workerData: script, execArgv: [] });
    this.worker.on('message', (reply: Reply) => this.receive(reply));
    this.worker.on('error', (error) => this.end({ message: `the formula crashed: ${messageOf(error)}` }));
    signal.addEventListener('abort', this.close);
  }

  /** The block that begins at `t`, and what some of its samples threw. One call at a time. */
  async render(
    t: number,
    { trial = false }: { trial?: boolean } = {},
  ): Promise<{ values: Float32Array; complaint?: string }> {
    const count = Math.ceil(this.rate * BLOCK_SECONDS);
    this.worker.postMessage({ t, count });
    const { values, thrown } = await this.reply();
    // Tunes may throw for a while on purpose, as a rest. A misspelt name is never meant.
    const isBroken = thrown?.count === count && (trial || thrown.message.startsWith('ReferenceError'));
    if (isBroken) throw this.fail(thrown);
    return { values, complaint: thrown && locate(this.path, thrown) };
  }

  readonly close = (): void => this.end({ message: 'the formula was stopped' });

  private async reply(): Promise<Block> {
    if (this.ending) throw this.fail(this.ending);
    let waited = 0;
    const watchdog = setInterval(() => {
      if (++waited > MAX_WAIT_SECONDS)
        this.end({ message: `the formula ran for over ${MAX_WAIT_SECONDS} s` });
    }, 1000);
    const reply = await new Promise<Reply>((resolve) => {
      this.receive = resolve;
    });
    clearInterval(watchdog);
    if ('fatal' in reply) throw this.fail(reply.fatal);
    return reply;
  }

  private fail(fault: Fault): UserError {
    this.end(fault);
    return new UserError(locate(this.path, fault));
  }

  private end(fault: Fault): void {
    this.ending ??= fault;
    this.signal.removeEventListener('abort', this.close);
    void this.worker.terminate();
    this.receive({ fatal: fault });
  }
}
