import { UserError } from '../../errors.ts';
import { runFfmpeg } from '../../system/ffmpeg.ts';
import { type Camera, cameraFinder, cameraInputs } from './cameras.ts';
import { capture } from './capture.ts';
import type { Layout } from './layout.ts';
import type { Feed } from './live-source.ts';
import { pamOutput } from './pam.ts';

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
export function cameraFeed(device: string, layout: Layout): Feed {
  const find = cameraFinder(device);
  return async (outlet) => {
    let cause = '';
    for (const input of cameraInputs(await find())) {
      const args = [...LOW_DELAY, ...input, ...pamOutput(layout)];
      const { reason, gavePictures } = await capture({ args, stallSeconds: STALL_SECONDS }, outlet);
      cause = withRemedy(reason);
      // After a fault with a known remedy another mode would fail as well, or be a needless step down.
      if (gavePictures || cause !== reason) break;
    }
    throw new UserError(cause);
  };
}
