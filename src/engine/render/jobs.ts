import type { Say } from '../../errors.ts';
import type { RenderOptions } from './options.ts';

export const MAX_JOBS = 64;

/** How many workers draw. */
export function chooseJobs(
  { jobs = 1, destination }: RenderOptions,
  hasFeedback: boolean,
  _d: unknown,
  say: Say,
): number {
  const obstacle = hasFeedback
    ? 'A layer has feedback, so each frame needs the one before'
    : destination.kind === 'video' && 'A video is encoded in one piece, on several threads';
  if (!obstacle) return jobs;
  if (jobs > 1) say(`${obstacle}: using one job, not ${jobs}.`);
  return 1;
}
