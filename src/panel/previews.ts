import { setTimeout as sleep } from 'node:timers/promises';
import type { PanelHost } from './types.ts';

const SHORTEST_PAUSE_MS = 80;
const LONGEST_PAUSE_MS = 2000;
/** A slow show has the least to spare, so the pause is counted in its frames too. */
const FRAMES_BETWEEN = 5;

export type NextPreview = () => Promise<Uint8Array | undefined>;

/** Makes previews only when asked, sparingly, and once for all the pages that are waiting. */
export function pacePreviews(show: PanelHost): NextPreview {
  let coming: ReturnType<NextPreview> | undefined;
  let notBefore = 0;

  async function make(): ReturnType<NextPreview> {
    await sleep(Math.max(0, notBefore - performance.now()), undefined, { ref: false });
    const picture = await show.preview().catch(() => undefined);
    const frameMs = 1000 / Math.max(show.state().fps, 1);
    const pause = Math.min(Math.max(FRAMES_BETWEEN * frameMs, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
    notBefore = performance.now() + pause;
    coming = undefined;
    return picture;
  }

  return () => {
    coming ??= make();
    return coming;
  };
}
