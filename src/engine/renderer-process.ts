import type { ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { UserError } from '../errors.ts';
import type {
  FromRenderer,
  RendererEvent,
  ReplyOf,
  RequestOf,
  Requests,
  Role,
  ToRenderer,
} from '../protocol/messages.ts';
import { forkRenderer } from './fork-renderer.ts';

/** `stopped` and `killed` are done to a renderer from outside; the other two may be a shader's doing. */
export type LossReason = 'hung' | 'crashed' | 'stopped' | 'killed';

const LOSS_REASONS: Record<LossReason, string> = {
  hung: 'stopped answering',
  crashed: 'crashed',
  stopped: 'was suspended',
  killed: 'was killed',
};

export class RendererLost extends UserError {
  readonly why: LossReason;

  constructor(role: Role, why: LossReason, lastWords: string) {
    super(`The ${role} ${LOSS_REASONS[why]}${lastWords && ` (${lastWords})`}.`);
    this.why = why;
  }
}

const TICK_MS = 100;
const CLOSE_MS = 10_000;
const STDERR_KEPT = 4000;

function isSuspended(pid: number | undefined): boolean {
  try {
    return /\) [Tt] /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

/** A renderer, as the engine sees it: it answers requests until it is lost. */
export class RendererProcess {
  onEvent: (event: RendererEvent) => void = () => {};
  onLost: () => void = () => {};
  /** Why it no longer answers, once that is so. */
  lost?: RendererLost;
  private role: Role;
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private readonly waiting = new Map<number, { resolve(reply: unknown): void; reject(error: Error): void }>();
  private calls = 0;
  private stderr = '';
  /** While the user drags its window, it can't answer. */
  private held = false;

  constructor(role: Role, child: ChildProcess = forkRenderer(role)) {
    this.role = role;
    this.child = child;
    const kill = (): void => this.kill();
    process.on('exit', kill);
    this.child.stderr?.on('data', (text) => {
      this.stderr = (this.stderr + text).slice(-STDERR_KEPT);
    });
    this.child.on('message', (message: FromRenderer) => this.receive(message));
    this.exited = new Promise((resolve) => {
      const end = (why: LossReason): void => {
        process.off('exit', kill);
        this.lose(why);
        resolve();
      };
      this.child.on('exit', (_code, signal) =>
        end(/^SIG(KILL|TERM|INT)$/.test(signal ?? '') ? 'killed' : 'crashed'),
      );
      this.child.on('error', (error) => {
        this.stderr = error.message;
        end('crashed');
      });
    });
  }

  /** Rejects with a UserError, or with RendererLost. One that misses the deadline is killed. */
  async request<Type extends keyof Requests>(
    type: Type,
    request: RequestOf<Type>,
    deadlineMs?: number,
  ): Promise<ReplyOf<Type>> {
    if (this.lost) throw this.lost;
    if (type === 'appear') this.role = 'stage';
    const call = ++this.calls;
    const reply = new Promise((resolve, reject) => this.waiting.set(call, { resolve, reject }));
    // A send fails only when the child has gone, and its exit tells more.
    this.child.send({ call, type, request } satisfies ToRenderer, () => {});
    const timer = deadlineMs === undefined ? undefined : this.countDown(deadlineMs);
    try {
      return (await reply) as ReplyOf<Type>;
    } finally {
      clearInterval(timer);
    }
  }

  kill(): void {
    this.lose('killed');
  }

  /** Lets it finish what it is writing, and waits until it has gone. */
  async close(): Promise<void> {
    await this.request('close', {}, CLOSE_MS).catch(() => {});
    this.kill();
    await this.exited;
  }

  /** Counts ticks and not time, so that a sleeping laptop or a suspended engine is no hang. */
  private countDown(deadlineMs: number): NodeJS.Timeout {
    let left = deadlineMs;
    return setInterval(() => {
      if (!this.held) left -= TICK_MS;
      if (left <= 0) this.lose(isSuspended(this.child.pid) ? 'stopped' : 'hung');
    }, TICK_MS);
  }

  private receive(message: FromRenderer): void {
    if ('event' in message) {
      if (message.event.type === 'held') this.held = message.event.on;
      else if (!this.lost) this.onEvent(message.event);
      return;
    }
    const waiter = this.waiting.get(message.call);
    this.waiting.delete(message.call);
    if ('error' in message) waiter?.reject(new UserError(message.error));
    else waiter?.resolve(message.reply);
  }

  private lose(why: LossReason): void {
    if (this.lost) return;
    const lastWords =
      why === 'crashed' ? (/^.{0,60}error.{0,240}$/im.exec(this.stderr)?.[0].trim() ?? '') : '';
    this.lost = new RendererLost(this.role, why, lastWords);
    this.child.kill('SIGKILL');
    for (const waiter of this.waiting.values()) waiter.reject(this.lost);
    this.waiting.clear();
    this.onLost();
  }
}
