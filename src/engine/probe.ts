import { messageOf } from '../errors.ts';
import type { Driver } from '../protocol/messages.ts';
import type { Monitor } from '../protocol/window.ts';
import { RendererProcess } from './renderer-process.ts';
import { DEFAULT_PICTURE } from './settings.ts';

const DEADLINE_MS = 20_000;

export interface Graphics {
  driver?: Driver;
  monitors: Monitor[];
  /** Each names its remedy. */
  problems: string[];
}

/** Asks a renderer what this machine can draw with, and on. */
export async function probeGraphics(): Promise<Graphics> {
  const renderer = new RendererProcess('worker');
  const problems: string[] = [];
  const note = (error: unknown): undefined => void problems.push(messageOf(error));
  const monitors = (await renderer.request('monitors', {}, DEADLINE_MS).catch(note)) ?? [];
  const surface = monitors.length > 0 ? 'likeWindow' : 'offscreen';
  const opened = await renderer
    .request('open', { surface, picture: DEFAULT_PICTURE }, DEADLINE_MS)
    .catch(note);
  await renderer.close();
  return { driver: opened?.driver, monitors, problems: [...new Set(problems)] };
}
