// A thread that drains ffmpeg into shared memory. The renderer's own event loop turns only between frames,
// and reads too little in one turn to keep up with raw video.
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../errors.ts';
import { placeInLoop } from '../../protocol/frame.ts';
import {
  type CameraJob,
  type CaptureJob,
  type CaptureOrder,
  type CaptureReport,
  type PlaybackJob,
  type Sighting,
  sharedClock,
} from './capture.ts';
import { type Interval, PictureRing, type SharedPictures, sharePictures } from './picture-ring.ts';
import { type Allocate, RawVideo } from './raw-video.ts';
import { StallTimer } from './stall-timer.ts';
import { VideoReader } from './video-reader.ts';

/** The ring holds these, the present picture, the one before it and the one being written. */
const PICTURES_AHEAD = 2;
/** The playhead is taken to run on for this long without news, as it does during a slow frame. */
const COASTING_SECONDS = 0.5;
/** A decoder that falls further behind than this starts again at the playhead. */
const MAX_LAG_SECONDS = 5;
/** A playhead that is this far from its course has been sent there. */
const JUMP_SECONDS = 0.5;
/** The next lap's ffmpeg is started this long before the seam. */
const LEAD_SECONDS = 1.5;
const RETRY_MS = 1000;
/** Backwards, each picture takes a new ffmpeg, and the stage needs the processor too. */
const REVERSE_PAUSE_MS = 100;

const { job, spare } = workerData as { job: CaptureJob; spare?: SharedArrayBuffer };
const report = (message: CaptureReport): void => parentPort?.postMessage(message);

let ring: PictureRing | undefined;
let unannounced: SharedPictures | undefined;
let shapeKey = '';

function inRing(slots: number): Allocate {
  return (shape) => {
    // A stream that was joined from several may change its size.
    if (!ring || JSON.stringify(shape) !== shapeKey) {
      unannounced = sharePictures(shape, slots, ring ? undefined : spare);
      ring = new PictureRing(unannounced);
      shapeKey = JSON.stringify(shape);
    }
    return ring.claim();
  };
}

function publish(interval: Interval): void {
  ring?.publish(interval);
  if (unannounced) report({ type: 'pictures', shared: unannounced });
  unannounced = undefined;
}

async function relayCamera({ stallSeconds, ...job }: CameraJob): Promise<string> {
  const video = new RawVideo(job);
  parentPort?.once('message', video.kill);
  let stall: string | undefined;
  const watchdog = new StallTimer(stallSeconds, () => {
    stall = `no picture for ${stallSeconds} seconds`;
    video.kill();
  });
  try {
    const allocate = inRing(3);
    while ((await video.nextTime()) < Infinity && (await video.read(allocate))) {
      publish({ from: 0, to: Infinity });
      watchdog.feed();
    }
    const { ok, reason } = await video.finish();
    return stall ?? (ok ? 'its pictures ended' : reason);
  } finally {
    watchdog.stop();
    video.kill();
  }
}

/** Keeps the ring filled from the playhead on. */
async function playVideo({ video, layout, hardware }: PlaybackJob): Promise<string> {
  const { duration } = video;
  const reader = new VideoReader(video, layout, {
    allocate: inRing(PICTURES_AHEAD + 3),
    hardware,
    onNoHardware: () => report({ type: 'noHardware' }),
    onDamage: (cause) => report({ type: 'fault', cause }),
  });
  let order: CaptureOrder | undefined;
  let wake = (): void => {};
  /** Where the last picture ends: in the loop, and counted as the playhead is. A jump forgets it. */
  let last: { to: number; reached: number } | undefined;
  let jumps = 0;
  parentPort?.on('message', (next: CaptureOrder) => {
    if (typeof order === 'object' && next !== 'stop') {
      const expected = order.seconds + order.rate * (next.at - order.at);
      if (Math.abs(next.seconds - expected) > JUMP_SECONDS * Math.max(1, order.rate))
        [last, jumps] = [undefined, jumps + 1];
    }
    if (order !== 'stop') order = next;
    if (order === 'stop') reader.close();
    wake();
  });
  const pause = (ms: number, until: () => boolean): Promise<void> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      wake = () => {
        if (!until()) return;
        clearTimeout(timer);
        resolve();
      };
    });
  const isStopped = (): boolean => order === 'stop';

  /** The first time from `now` on that has no picture yet, unless enough of them do. */
  function missing(now: number, rate: number): number | undefined {
    const stored = ring?.list() ?? [];
    let time = now;
    for (let ahead = 0; ahead <= (rate > 0 ? PICTURES_AHEAD : 0); ahead++) {
      const found = stored.find(({ from, to }) => from <= time && time < to);
      if (!found) return time;
      time = found.to < duration ? found.to : 0;
    }
    return undefined;
  }

  /** Resolves to false where there was nothing to do. */
  async function fetchOne({ seconds, rate, at }: Sighting): Promise<boolean> {
    const playhead = seconds + rate * Math.min(COASTING_SECONDS, sharedClock() - at);
    const now = reader.place(playhead);
    const time = missing(now, rate);
    const before = time === now && rate > 0 ? last : undefined;
    const lag = before ? (playhead - before.reached) / rate : Infinity;
    // Coasting has taken us too far. Waiting for the playhead is quicker than a new ffmpeg.
    if (time === undefined || (lag < 0 && lag > -COASTING_SECONDS)) return false;
    // A decoder that is late shows every picture as it catches up, since it has to decode them all.
    const late = before && lag >= 0 && lag < MAX_LAG_SECONDS ? before : undefined;
    if (before && lag >= MAX_LAG_SECONDS && rate >= 1) report({ type: 'slow' });
    const jumpsBefore = jumps;
    const fresh = await reader.advanceTo(late ? placeInLoop(late.to, duration) : time);
    if (!fresh) {
      last = undefined;
      return false;
    }
    publish(fresh);
    const reached = late
      ? late.reached + fresh.to - fresh.from
      : playhead + (placeInLoop(fresh.to - now, duration) || duration);
    last = jumps === jumpsBefore ? { to: fresh.to, reached } : undefined;
    if (rate > 0 && duration - fresh.to < LEAD_SECONDS * rate) reader.prepareLap();
    if (rate < 0) await pause(REVERSE_PAUSE_MS, isStopped);
    return true;
  }

  while (!order) await pause(RETRY_MS, () => true);
  while (order !== 'stop') {
    const { rate }: Sighting = order;
    try {
      if (!(await fetchOne(order)) && !isStopped())
        await pause(Math.min(RETRY_MS, 1000 / (video.fps * Math.abs(rate))), () => true);
    } catch (error) {
      if (isStopped()) break;
      report({ type: 'fault', cause: messageOf(error) });
      await pause(RETRY_MS, isStopped);
    }
  }
  return 'it was stopped';
}

void ('video' in job ? playVideo(job) : relayCamera(job)).catch(messageOf).then((reason) => {
  report({ type: 'ended', reason });
  parentPort?.close();
});
