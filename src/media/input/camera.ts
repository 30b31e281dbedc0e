import { UserError } from '../../errors.ts';
import { cameraFinder, cameraInputs } from './cameras.ts';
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

/** Streams a camera through ffmpeg, in the first mode that it accepts. */
export function cameraFeed(device: string, layout: Layout): Feed {
  const find = cameraFinder(device);
  return async (outlet) => {
    let cause = '';
    for (const input of cameraInputs(await find())) {
      const args = [...LOW_DELAY, ...input, ...pamOutput(layout)];
      const { reason, gavePictures } = await capture({ args, stallSeconds: STALL_SECONDS }, outlet);
      const remedy = REMEDIES.find(([pattern]) => pattern.test(reason))?.[1];
      cause = remedy ? `${reason}. ${remedy}` : reason;
      // After a fault with a known remedy another mode would fail as well, or be a needless step down.
      if (gavePictures || remedy) break;
    }
    throw new UserError(cause);
  };
}
