import { setTimeout as sleep } from 'node:timers/promises';
import type { PanelHost, PanelState } from './types.ts';

const SHORTEST_PAUSE_MS = { gpu: 80, cpu: 250 };
const LONGEST_PAUSE_MS = 2000;
/** A slow show has the least to spare, so the pause is counted in its frames too. */
const FRAMES_BETWEEN = 5;

export type NextPreview = () => Promise<Uint8Array | undefined>;

function pauseMs({ fps, drawsOnCpu }: PanelState): number {
  const frames = Math.min((FRAMES_BETWEEN * 1000) / fps, LONGEST_PAUSE_MS);
  return Math.max(frames, SHORTEST_PAUSE_MS[drawsOnCpu ? 'cpu' : 'gpu']);
}

/** Makes previews only when asked, sparingly, and once for all the pages that are waiting. */
export function pacePreviews(show: PanelHost): NextPreview {
  let coming: ReturnType<NextPreview> | undefined;
  let notBefore = 0;

  async function make(): ReturnType<NextPreview> {
    await sleep(Math.max(0, notBefore - performance.now()), undefined, { ref: false });
    const picture = await show.preview().catch(() => undefined);
    notBefore = performance.now() + pauseMs(show.state());
    coming = undefined;
    return picture;
  }

  return () => {
    coming ??= make();
    return coming;
  };
}
