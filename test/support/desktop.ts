import type { Size } from '../../src/protocol/frame.ts';
import { RunningProcess, run, runOk } from './process.ts';
import { until } from './until.ts';

/** Anything with a display: a Screen, or another X server. */
export interface Display {
  env: { DISPLAY: string };
}

export interface WindowInfo extends Size {
  id: string;
  /** The top left of the picture on the screen, inside any frame. */
  x: number;
  y: number;
  visible: boolean;
}

/** Starts openbox. Focus and fullscreen need a window manager; it also puts frames around windows. */
export async function startWindowManager({ env }: Display): Promise<void> {
  const openbox = new RunningProcess('openbox', ['--sm-disable', '--startup', 'echo ready'], { env });
  await openbox.until(() => openbox.stdout.includes('ready'), { what: 'openbox to start' });
}

/** Types, points or moves windows: `xdotool(screen, 'key', 'f')`. */
export async function xdotool({ env }: Display, ...args: (string | number)[]): Promise<string> {
  return (await runOk('xdotool', args.map(String), { env })).trim();
}

/** Waits for a visible window whose title matches, and says where it is. */
export function findWindow(display: Display, title = 'glisten'): Promise<WindowInfo> {
  const search = async () => {
    const { stdout } = await run('xdotool', ['search', '--onlyvisible', '--name', title], display);
    const [id] = stdout.split('\n');
    return id ? describeWindow(display, id) : undefined;
  };
  return until(search, { what: `a window called ${title}`, intervalMs: 50 });
}

/** Undefined once the window has gone. */
export async function describeWindow(display: Display, id: string): Promise<WindowInfo | undefined> {
  const { code, stdout } = await run('xwininfo', ['-id', id], display);
  if (code !== 0) return undefined;
  const field = (name: string) => Number(new RegExp(`${name}: +(-?\\d+)`).exec(stdout)?.[1]);
  return {
    id,
    x: field('Absolute upper-left X'),
    y: field('Absolute upper-left Y'),
    width: field('Width'),
    height: field('Height'),
    visible: stdout.includes('IsViewable'),
  };
}
