import { type Say, UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import { runFfmpeg } from '../../system/ffmpeg.ts';
import { type Camera, type CameraMode, cameraFinder, cameraInputs } from './cameras.ts';
import { CameraCapture } from './capture.ts';
import type { Layout } from './layout.ts';
import type { Feed, Outlet } from './live-source.ts';

/** Long enough for a camera that is slow to wake. */
const STALL_SECONDS = 8;
const LOW_DELAY = ['-fflags', 'nobuffer', '-flags', 'low_delay', '-probesize', '32', '-analyzeduration', '0'];

const REMEDIES: [cause: RegExp, remedy: string][] = [
  [/busy|already in use/i, 'Close the program that is using it'],
  [/No such (file|device)/i, 'Plug it in, or pick one that `glisten devices` lists'],
  [/Permission denied/i, 'Give your user the right to use it (on Linux, join the group "video")'],
];

function withRemedy(reason: string): string {
  const remedy = REMEDIES.find(([pattern]) => pattern.test(reason))?.[1];
  return remedy ? `${reason}. ${remedy}` : reason;
}

/** Why a camera of Linux's list can't be used, if so: it also has codecs, and devices that are closed to us. */
export async function v4lFault({ id }: Camera): Promise<string | undefined> {
  const args = ['-f', 'v4l2', '-list_formats', 'all', '-i', id];
  if ((await runFfmpeg(args, { logLevel: 'info' })).log.match(/(Raw|Compressed) *:/)) return undefined;
  return withRemedy((await runFfmpeg(args)).reason);
}

/** Streams a camera through ffmpeg, in the first mode that it accepts. */
export function cameraFeed(device: string, mode: CameraMode | undefined, layout: Layout, warn: Say): Feed {
  const find = cameraFinder(device);
  let hasWarned = false;
  const check = (input: string[], { width, height }: Size): void => {
    // Linux gives the nearest size that it has, without a word.
    const hasSize = !mode?.size || (mode.size.width === width && mode.size.height === height);
    if (!mode || hasWarned || (hasSize && input.includes('-video_size'))) return;
    hasWarned = true;
    warn(
      `Camera ${device} lacks the mode that --camera-mode asks for, and gives ${width}x${height} instead.`,
    );
  };
  return async (outlet) => {
    let cause = '';
    for (const input of cameraInputs(await find(), process.platform, mode)) {
      let gavePictures = false;
      const reason = await capture([...LOW_DELAY, ...input], layout, outlet, (size) => {
        gavePictures = true;
        check(input, size);
      });
      cause = withRemedy(reason);
      // After a fault with a known remedy another mode would fail as well, or be a needless step down.
      if (gavePictures || cause !== reason) break;
    }
    throw new UserError(cause);
  };
}

/** Shows one ffmpeg's pictures until it ends or the outlet closes. Resolves to the reason. */
function capture(
  input: string[],
  layout: Layout,
  outlet: Outlet,
  onFirst: (size: Size) => void,
): Promise<string> {
  const { signal, supply } = outlet;
  signal.throwIfAborted();
  // A USB camera's colours are BT.601 at any size.
  const job = { input, layout, stallSeconds: STALL_SECONDS, untagged: { matrix: 'bt601' } } as const;
  const running = new CameraCapture(job, (report) => {
    if (report.type !== 'pictures') return;
    const { ring } = running;
    let taken = 0;
    onFirst(report.shared.shape.coding);
    supply(() => {
      const newest = ring?.read();
      if (!newest || newest.serial === taken) return undefined;
      taken = newest.serial;
      return newest.picture;
    });
  });
  const stop = (): void => running.send('stop');
  signal.addEventListener('abort', stop);
  return running.ended.finally(() => signal.removeEventListener('abort', stop));
}
