import { messageOf } from '../../errors.ts';
import { type LossReason, RendererLost } from '../renderer-process.ts';

/** A hang is proof enough. A crash may be the driver's own, so it takes two. */
const STRIKES: Record<LossReason, number> = { hung: 2, crashed: 1, stopped: 0, killed: 0 };
const STRIKES_TO_RETIRE = 2;
const MAX_PAUSE_MS = 5000;

/** A frame this slow, and this many times slower than usual, may be a loop that has run away. */
const SUSPICIOUS_MS = 150;
const SUSPICIOUS_RATIO = 3;

export interface StageFault {
  error: unknown;
  /** The program that the stage was busy with. */
  suspect?: number;
  framesShown: number;
}

export interface Recovery {
  /** The version to take off stage, and why. */
  retire?: { id: number; reason: string };
  /** How long to wait before the next stage starts. */
  pauseMs: number;
}

/** Decides what a fault of the stage means, so that the same one never comes round and round. */
export class Watchdog {
  private readonly strikes = new Map<number, number>();
  private failedStarts = 0;
  private usualMs = 0;

  rule({ error, suspect, framesShown }: StageFault): Recovery {
    this.failedStarts = framesShown === 0 ? this.failedStarts + 1 : 0;
    const pauseMs = this.failedStarts < 2 ? 0 : Math.min(MAX_PAUSE_MS, 125 * 2 ** this.failedStarts);
    if (suspect === undefined) return { pauseMs };

    const why = error instanceof RendererLost ? error.why : 'crashed';
    // The system also kills a renderer whose shader takes all memory, and then it does so every time.
    const added = Math.max(STRIKES[why], this.failedStarts > 1 ? 1 : 0);
    const strikes = (this.strikes.get(suspect) ?? 0) + added;
    if (added > 0) this.strikes.set(suspect, strikes);
    if (strikes < STRIKES_TO_RETIRE) return { pauseMs };
    const reason =
      why === 'hung'
        ? 'taken off stage: it hung the picture. Look for a loop that can run away.'
        : `taken off stage: it brought the stage down twice. ${messageOf(error)}`;
    return { retire: { id: suspect, reason }, pauseMs };
  }

  /** Takes each frame's time. Some drivers cut an endless loop short, and then it only crawls. */
  isSuspicious(ms: number): boolean {
    const suspicious = ms > SUSPICIOUS_MS && ms > SUSPICIOUS_RATIO * this.usualMs;
    this.usualMs = suspicious ? ms : 0.8 * this.usualMs + 0.2 * ms;
    return suspicious;
  }
}
