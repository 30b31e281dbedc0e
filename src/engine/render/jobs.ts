import { availableParallelism } from 'node:os';
import type { Say } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { RenderOptions } from './options.ts';

export const MAX_JOBS = 64;

/** A second worker takes half a second to start, which about 200 frames of 1280x720 repay. */
const PIXELS_WORTH_A_JOB = 180e6;
/** Past 4K, its buffers would cost too much memory. */
const LARGEST_SHARED_FRAME = 4096 * 2160;

export interface Work {
  frames: number;
  /** As drawn, supersampling included. */
  size: Size;
  hasFeedback: boolean;
  /** A device can be open only once, and a video in its place would be decoded twice. */
  hasCamera: boolean;
  drawsOnCpu: boolean;
}

/** How many workers draw. */
export function chooseJobs({ jobs, destination }: RenderOptions, work: Work, say: Say): number {
  const obstacle = work.hasFeedback
    ? 'A layer has feedback, so each frame needs the one before'
    : destination.kind === 'video' && 'A video is encoded in one piece, on several threads';
  if (!obstacle) return Math.min(work.frames, jobs ?? usefulJobs(work));
  if (jobs !== undefined && jobs > 1) say(`${obstacle}: using one job, not ${jobs}.`);
  return 1;
}

/** Software GL reads a frame back on one core while the others wait. A second worker draws meanwhile. */
function usefulJobs({ frames, size, hasCamera, drawsOnCpu }: Work): number {
  const pixels = size.width * size.height;
  const pays = frames * pixels >= PIXELS_WORTH_A_JOB && pixels <= LARGEST_SHARED_FRAME;
  return pays && drawsOnCpu && !hasCamera ? Math.min(2, availableParallelism()) : 1;
}
