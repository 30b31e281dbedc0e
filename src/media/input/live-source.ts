import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UserError } from '../../errors.ts';
import type { Picture, PictureContext, PictureSource } from '../types.ts';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 2000;
/** A source that fails again sooner than this after its first picture is still in the same fault. */
const RECOVERED_MS = 5000;

/** Where a feed puts its pictures. */
export interface Outlet {
  /** Aborted when the source is closed. */
  signal: AbortSignal;
  show(picture: Picture): void;
  /** For a feed that keeps its newest picture itself. It must have one already. */
  supply(take: () => Picture | undefined): void;
}

/** One attempt at a source. It runs for as long as it can, then rejects with the cause. */
export type Feed = (outlet: Outlet) => Promise<never>;

/** A source that runs at its own pace. It warns once of each fault, and tries again until it is closed. */
export class LiveSource implements PictureSource {
  private readonly closing = new AbortController();
  private readonly firstOutcome: Promise<UserError | undefined>;
  private settle: (failure?: UserError) => void = () => {};
  private newest: () => Picture | undefined = () => undefined;
  /** When the present attempt gave its first picture. */
  private workingSince: number | undefined;

  constructor(
    private readonly title: string,
    feed: Feed,
    private readonly context: PictureContext,
  ) {
    this.firstOutcome = new Promise((resolve) => {
      this.settle = resolve;
    });
    void this.keepRunning(feed);
  }

  take(): Picture | undefined {
    return this.newest();
  }

  /** A live source has no past, so a render waits only for its first picture. */
  async seek(): Promise<void> {
    const failure = await this.firstOutcome;
    if (failure) throw failure;
  }

  close(): void {
    this.closing.abort();
    this.settle();
  }

  private async keepRunning(feed: Feed): Promise<void> {
    const { signal } = this.closing;
    const outlet: Outlet = {
      signal,
      show: (picture) => this.show(picture),
      supply: (take) => this.supply(take),
    };
    let failures = 0;
    while (!signal.aborted) {
      this.workingSince = undefined;
      const cause = await feed(outlet).catch(messageOf);
      if (signal.aborted) return;
      if (performance.now() - (this.workingSince ?? Infinity) > RECOVERED_MS) failures = 0;
      if (failures === 0) this.report(cause);
      const pause = Math.min(FIRST_RETRY_MS * 2 ** failures++, LONGEST_RETRY_MS);
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
  }

  private report(cause: string): void {
    const message = `${this.title}: ${cause.replace(/\.$/, '')}.`;
    this.settle(new UserError(message));
    // A render that never had a picture stops with this message instead.
    const stopsRender = !this.context.live && this.workingSince === undefined;
    if (!stopsRender) this.context.warn(`${message} Glisten keeps trying.`);
  }

  private show(picture: Picture): void {
    const untaken = [picture];
    this.supply(() => untaken.pop());
  }

  private supply(take: () => Picture | undefined): void {
    this.newest = take;
    this.workingSince ??= performance.now();
    this.settle();
  }
}
