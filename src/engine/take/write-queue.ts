import { UserError } from '../../errors.ts';

/** Some minutes of a busy set. Past it the disk is stalled, and waiting on would eat the show's memory. */
const MAX_BACKLOG_BYTES = 128 << 20;

/** Runs writes one after another, behind the show. The first fault ends it, so what is written has no holes. */
export class WriteQueue {
  private tail: Promise<void> = Promise.resolve();
  private backlog = 0;
  private failed = false;

  constructor(private readonly onFault: (error: unknown) => void) {}

  /** `bytes` is what the job holds in memory until it has run. */
  add(bytes: number, job: () => Promise<unknown>): void {
    if (this.backlog > MAX_BACKLOG_BYTES) this.fail(new UserError('The disk does not keep up.'));
    if (this.failed) return;
    this.backlog += bytes;
    this.tail = this.tail.then(async () => {
      try {
        if (!this.failed) await job();
      } catch (error) {
        this.fail(error);
      }
      this.backlog -= bytes;
    });
  }

  /** Resolves once all that has been added so far is done. */
  idle(): Promise<void> {
    return this.tail;
  }

  private fail(error: unknown): void {
    if (!this.failed) this.onFault(error);
    this.failed = true;
  }
}
