import { setTimeout as delay } from 'node:timers/promises';
import type { Frame } from '../../protocol/frame.ts';
import type { RendererSettings } from '../../protocol/messages.ts';
import type { Reading } from '../layers/reading.ts';
import { type TrialResult, type TrialSettings, tryLayer } from '../layers/trial.ts';
import type { Version } from '../layers/version.ts';
import { RendererLost, RendererProcess } from '../renderer-process.ts';

/** Long enough for the largest shaders on software GL. A newer save does not wait for it. */
const DEADLINE_MS = 10_000;
/** A cancelled job may finish within this, which is quicker than starting a renderer. */
const CANCEL_GRACE_MS = 200;
const ATTEMPTS = 3;
const IDLE_MS = 5000;

/** The renderer that tries each version before the stage sees it, one job at a time. */
export class Audition {
  readonly settings: RendererSettings;
  private readonly how: TrialSettings;
  private current?: { renderer: RendererProcess; opened: Promise<unknown> };
  private queue: Promise<unknown> = Promise.resolve();
  private closed = false;
  private jobs = 0;
  private idle?: NodeJS.Timeout;
  private staysWarm = false;

  constructor(settings: RendererSettings, how: Omit<TrialSettings, 'deadlineMs'>) {
    this.settings = settings;
    this.how = { ...how, deadlineMs: DEADLINE_MS };
  }

  /** Keeps a renderer running from now on, so that no save waits for one. Otherwise an idle one is ended. */
  warm(): void {
    this.staysWarm = true;
    if (!this.closed) this.ensure();
  }

  /** Undefined if it was cancelled. */
  tryLayer(reading: Reading, cancel?: AbortSignal): Promise<TrialResult | undefined> {
    return this.run(async (renderer) => {
      const result = await tryLayer(renderer, reading, this.how);
      if ('version' in result) renderer.request('drop', { id: result.version.id }).catch(() => {});
      return result;
    }, cancel);
  }

  /** A JPEG of the last of some frames. */
  snapshot(versions: Version[], frames: Frame[]): Promise<Uint8Array | undefined> {
    return this.run(async (renderer) => {
      for (const { id, source } of versions) {
        await renderer.request('load', { id, program: source.program }, DEADLINE_MS);
      }
      const jpeg = await renderer.request('snapshot', { frames, jpeg: true }, DEADLINE_MS);
      for (const { id } of versions) await renderer.request('drop', { id }, DEADLINE_MS);
      return jpeg;
    });
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.idle);
    this.current?.renderer.kill();
  }

  private ensure(): { renderer: RendererProcess; opened: Promise<unknown> } {
    if (this.current && !this.current.renderer.lost) return this.current;
    const renderer = new RendererProcess('audition');
    const opened = renderer
      .request('open', this.settings, DEADLINE_MS)
      .then(() => renderer.request('warm', {}, DEADLINE_MS));
    opened.catch(() => renderer.kill());
    this.current = { renderer, opened };
    return this.current;
  }

  private run<Result>(
    job: (renderer: RendererProcess) => Promise<Result>,
    cancel?: AbortSignal,
  ): Promise<Result | undefined> {
    const result = this.queue.then(() => this.attempt(job, cancel));
    this.jobs++;
    clearTimeout(this.idle);
    this.queue = result
      .catch(() => {})
      .then(() => {
        if (--this.jobs > 0 || this.staysWarm || this.closed) return;
        this.idle = setTimeout(() => this.current?.renderer.kill(), IDLE_MS);
      });
    return result;
  }

  /** A renderer that is ended from outside says nothing about the job, so the job runs again. */
  private async attempt<Result>(
    job: (renderer: RendererProcess) => Promise<Result>,
    cancel?: AbortSignal,
  ): Promise<Result | undefined> {
    for (let attempt = 1; !this.closed && !cancel?.aborted; attempt++) {
      const { renderer, opened } = this.ensure();
      let running = false;
      const abandon = async (): Promise<void> => {
        await delay(CANCEL_GRACE_MS);
        if (running) renderer.kill();
      };
      try {
        await opened;
        if (cancel?.aborted) break;
        running = true;
        cancel?.addEventListener('abort', abandon);
        return await job(renderer);
      } catch (error) {
        const fromOutside =
          error instanceof RendererLost && (error.why === 'killed' || error.why === 'stopped');
        if (!fromOutside || attempt === ATTEMPTS) throw error;
      } finally {
        running = false;
        cancel?.removeEventListener('abort', abandon);
        if (renderer.lost && this.staysWarm) this.warm();
      }
    }
    return undefined;
  }
}
