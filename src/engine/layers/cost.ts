import type { Size } from '../../protocol/frame.ts';
import type { Cost } from '../../protocol/messages.ts';

/** A frame that takes longer even at the lowest scale is no longer a moving picture. */
const SLOWEST_FRAME_MS = 75;

const estimateMs = ({ fixedMs, pixelMs }: Cost, { width, height }: Size): number =>
  fixedMs + pixelMs * width * height;

function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** Says why a version is too costly for a picture of size `full` that can shrink to `lowest`. */
export function judgeCost(cost: Cost, full: Size, lowest: Size, frameMs = 0): string | undefined {
  if (estimateMs(cost, lowest) <= Math.max(SLOWEST_FRAME_MS, 2 * frameMs)) return undefined;
  const at = (size: Size): string => `${duration(estimateMs(cost, size))} at ${size.width}x${size.height}`;
  return (
    `refused as too slow: a frame would take an estimated ${at(full)}, and ${at(lowest)}, the lowest scale. ` +
    'Look for a loop that never ends, or take fewer steps.'
  );
}
