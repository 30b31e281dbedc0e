// A thread that drains one ffmpeg into shared memory. The renderer's own event loop turns only between
// frames, and reads too little in one turn to keep up with raw video.
import type { Readable } from 'node:stream';
import { parentPort, workerData } from 'node:worker_threads';
import type { Size } from '../../protocol/frame.ts';
import { startFfmpeg } from '../../system/ffmpeg.ts';
import type { CaptureJob, CaptureReport } from './capture.ts';
import { readPam } from './pam.ts';
import { type SharedPictures, sharePictures, TripleBuffer } from './triple-buffer.ts';
import { Watchdog } from './watchdog.ts';

const { args, stallSeconds } = workerData as CaptureJob;
const report = (message: CaptureReport): void => parentPort?.postMessage(message);
const ffmpeg = startFfmpeg(args);
parentPort?.once('message', ffmpeg.kill);

let stall: string | undefined;
const watchdog = new Watchdog(stallSeconds ?? Infinity, () => {
  stall = `no picture for ${stallSeconds} seconds`;
  ffmpeg.kill();
});

let writer: TripleBuffer | undefined;
let unannounced: SharedPictures | undefined;

/** ffmpeg scales every picture to the size of its first, so one buffer serves the whole run. */
function allocate(size: Size): Uint8Array {
  if (!writer) {
    unannounced = sharePictures(size);
    writer = new TripleBuffer(unannounced, 'writer');
  }
  return writer.pixels;
}

async function relay(): Promise<void> {
  try {
    for await (const _ of readPam(ffmpeg.child.stdout as Readable, allocate)) {
      writer?.publish();
      watchdog.feed();
      if (unannounced) report({ type: 'pictures', shared: unannounced });
      unannounced = undefined;
    }
  } catch {
    // The stream breaks off when ffmpeg is killed, and `ended` or `stall` has the cause.
    ffmpeg.kill();
  }
  const { ok, reason } = await ffmpeg.ended;
  report({ type: 'ended', reason: stall ?? (ok ? 'its pictures ended' : reason) });
  watchdog.stop();
  parentPort?.close();
}

void relay();
