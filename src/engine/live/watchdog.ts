import { messageOf } from '../../errors.ts';
import { type LossReason, RendererLost } from '../renderer-process.ts';

/** A hang is proof enough. A crash may be the driver's own, so it takes two. */
const STRIKES: Record<LossReason, number> = { hung: 2, crashed: 1, stopped: 0, killed: 0 };
const STRIKES_TO_RETIRE = 2;
const MAX_PAUSE_MS = 5000;

/** A frame this slow, and this many times slower than usual, may be a loop that has run away. */
const SUSPICIOUS_MS = 150;
const SUSPICIOUS_RATIO = 3;

/** After a fault that no layer could be blamed for, those that were playing are watched for this long. */
const SUSPICION_MS = 60_000;
/** A driver may compile at the first draw, for as long as it did in the audition. */
const FIRST_FRAME_GRACE_MS = 10_000;
const FIRST_FRAMES_KEPT = 2000;

export interface StageFault {
  error: unknown;
  /** The program that the stage was busy with. */
  suspect?: number;
  /** Those of the frames that it was drawing. */
  inFlight?: number[];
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
  private readonly firstFrames = new Map<number, number>();
  private suspicion = { programs: [] as number[], until: 0 };
  private failedStarts = 0;
  private usualMs = 0;

  rule({ error, suspect, inFlight = [], framesShown }: StageFault): Recovery {
    this.failedStarts = framesShown === 0 ? this.failedStarts + 1 : 0;
    const pauseMs = this.failedStarts < 2 ? 0 : Math.min(MAX_PAUSE_MS, 125 * 2 ** this.failedStarts);
    const why = error instanceof RendererLost ? error.why : 'crashed';
    if (STRIKES[why] > 0) this.suspicion = { programs: inFlight, until: performance.now() + SUSPICION_MS };
    if (suspect === undefined) return { pauseMs };

    // The system also kills a renderer whose shader takes all memory, and then it does so every time.
    const added = Math.max(STRIKES[why], this.failedStarts > 1 ? 1 : 0);
    const strikes = (this.strikes.get(suspect) ?? 0) + added;
    if (added > 0) this.strikes.set(suspect, strikes);
    if (strikes < STRIKES_TO_RETIRE) return { pauseMs };
    const reason =
      why === 'hung'
        ? 'taken off stage: it hung the picture. Look for a loop that can run away.'
        : `taken off stage: it ${error instanceof RendererLost ? 'brought the stage down twice' : 'could not be drawn'}. ${messageOf(error)}`;
    return { retire: { id: suspect, reason }, pauseMs };
  }

  suspects(program: number): boolean {
    return this.suspicion.programs.includes(program) && performance.now() < this.suspicion.until;
  }

  noteFirstFrame(program: number, ms: number): void {
    if (this.firstFrames.size >= FIRST_FRAMES_KEPT) this.firstFrames.clear();
    this.firstFrames.set(program, ms);
  }

  /** How much longer than usual a stage may take over its first frame of a program. */
  firstFrameGraceMs(program: number): number {
    const before = this.suspects(program) ? this.firstFrames.get(program) : undefined;
    return before === undefined ? FIRST_FRAME_GRACE_MS : 2 * before;
  }

  /** Takes each frame's time. Some drivers cut an endless loop short, and then it only crawls. */
  isSuspicious(ms: number): boolean {
    const suspicious = ms > SUSPICIOUS_MS && ms > SUSPICIOUS_RATIO * this.usualMs;
    this.usualMs = suspicious ? ms : 0.8 * this.usualMs + 0.2 * ms;
    return suspicious;
  }
}
