import { get } from 'node:http';
import { codeOf, messageOf, UserError } from '../../errors.ts';
import type { PictureContext, PictureSource } from '../types.ts';
import { decodePicture } from './image.ts';
import type { Layout } from './layout.ts';
import type { Feed, Outlet } from './live-source.ts';
import { LiveSource } from './live-source.ts';
import { LiveviewParser } from './liveview.ts';
import { StallTimer } from './stall-timer.ts';

const STALL_SECONDS = 3;
const REMEDY = 'Check that it is on and that this machine has joined its Wi-Fi, or give --sony-url';

const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'it refused the connection',
  ECONNRESET: 'the link dropped',
  EHOSTUNREACH: 'it is out of reach',
  ENETUNREACH: 'it is out of reach',
};

/** Reads the liveview stream of a Sony camera, until it stalls or the link drops. */
export function sonyFeed(url: string, layout: Layout): Feed {
  return (outlet) =>
    new Promise((_, reject) => {
      const request = get(url, { agent: false, signal: outlet.signal });
      const fail = (cause: string): void => {
        watchdog.stop();
        request.destroy();
        reject(new UserError(`${cause}. ${REMEDY}`));
      };
      const failWith = (error: Error): void => fail(NETWORK_FAULTS[codeOf(error) ?? ''] ?? messageOf(error));
      const watchdog = new StallTimer(STALL_SECONDS, () => fail(`no picture for ${STALL_SECONDS} seconds`));
      const decode = newestOnly(layout, outlet, watchdog);

      request.on('error', failWith);
      request.on('response', (response) => {
        response.on('error', failWith);
        if (response.statusCode !== 200) return fail(`it answered with HTTP status ${response.statusCode}`);
        const parser = new LiveviewParser();
        response.on('data', (chunk: Buffer) => parser.push(chunk).forEach(decode));
        response.on('end', () => fail('it ended the stream'));
      });
    });
}

/** Decodes one JPEG at a time. Of those that arrive meanwhile, only the last is kept. */
function newestOnly(layout: Layout, { show }: Outlet, watchdog: StallTimer): (jpeg: Buffer) => void {
  let waiting: Buffer | undefined;
  let busy = false;

  const drain = async (): Promise<void> => {
    while (waiting) {
      const jpeg = waiting;
      waiting = undefined;
      // A picture damaged on the way is skipped. If all are, the watchdog says so.
      const picture = await decodePicture(jpeg, layout).catch(() => undefined);
      if (!picture) continue;
      watchdog.feed();
      show(picture);
    }
    busy = false;
  };
  return (jpeg) => {
    waiting = jpeg;
    if (busy) return;
    busy = true;
    // After a slow draw many packets are read in one turn, and only the last is worth decoding.
    setImmediate(drain);
  };
}

/** Its top row comes first, as in glslr. */
export function openSony({ url }: { url: string }, context: PictureContext): PictureSource {
  const feed = sonyFeed(url, { maxSide: context.maxSide, firstRow: 'top' });
  return new LiveSource(`Sony camera at ${url}`, feed, context);
}
