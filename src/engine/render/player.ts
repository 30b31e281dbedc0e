import { setImmediate as nextTurn } from 'node:timers/promises';
import type { OfflineAudio } from '../../audio/offline.ts';
import type { Frame, Size } from '../../protocol/frame.ts';
import type { Sampling } from '../../protocol/output.ts';
import { momentsOf, type Timing } from './plan.ts';
import { framesIn, secondsOf } from './rate.ts';
import type { Timeline } from './timeline.ts';
import type { WorkerPool } from './worker-pool.ts';

/** A frame is written, or drawn only for its feedback, or only stepped through. */
export type FrameMode = 'write' | 'draw' | 'skip';

/** Steps that wait for nothing would keep Ctrl-C from being heard. */
const STEPS_PER_TURN = 256;

export interface PlayerParts {
  timeline: Timeline;
  pool: WorkerPool;
  audio: OfflineAudio | undefined;
  timing: Timing;
  sampling: Sampling;
  /** The size that layers are drawn at. */
  size: Size;
  /** Whatever a take did with that switch. */
  limitsFlashes: boolean;
}

/**
 * Moves the show along a render's clock. Every render steps through every frame from the first, whichever
 * it writes, and that is what makes a part equal to the same frames of the whole.
 */
export class Player {
  private steps = 0;

  constructor(private readonly parts: PlayerParts) {}

  /** Lets the sound and the take run up to `--start`, with no frame drawn or counted. */
  async leadIn(stop: AbortSignal): Promise<void> {
    const { timeline, audio, timing } = this.parts;
    if (!audio && !timeline.advance) return;
    const frames = framesIn(timing.start, timing.rate);
    for (let index = 0; index < frames && !stop.aborted; index++) {
      await this.step(secondsOf(index, timing.rate), true);
    }
    timeline.show.frames.restartLayers();
  }

  async play(number: number, mode: FrameMode): Promise<void> {
    const { pool, timing, sampling } = this.parts;
    for (const [index, clock] of momentsOf(number, timing, sampling).entries()) {
      const frame = await this.step(clock, index > 0);
      if (mode !== 'skip') await pool.draw(frame, mode === 'write' ? number : undefined);
    }
  }

  private async step(clock: number, subframe: boolean): Promise<Frame> {
    const { timeline, pool, audio, size } = this.parts;
    if (++this.steps % STEPS_PER_TURN === 0) await nextTurn();
    await timeline.advance?.(clock, pool);
    await audio?.advance(clock);
    if (this.parts.limitsFlashes) timeline.show.obey({ name: 'limit-flashes', on: true }, clock);
    const fps = 1 / secondsOf(1, this.parts.timing.rate);
    return timeline.show.frame({ clock, size, audio, fps, subframe });
  }
}
