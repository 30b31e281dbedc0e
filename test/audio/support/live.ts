import { openLiveAudio } from '../../../src/audio/live.ts';
import { defer, until } from '../../support/index.ts';
import { concat, RATE } from './signals.ts';

export const realClock = () => performance.now() / 1000;

/** Opens a live feed and keeps all that it says and analyses. Without a clock, time moves only in `playTo`. */
export async function listen(source, options = {}) {
  const blocks = [];
  const heard = { now: 0, count: 0, infos: [], warnings: [] };
  const feed = await openLiveAudio({
    source,
    mute: true,
    offsetMs: 0,
    clock: () => heard.now,
    info: (message) => heard.infos.push(message),
    warn: (message) => heard.warnings.push(message),
    ...options,
    onSamples: (samples, clock) => {
      blocks.push(samples);
      heard.count += samples.length;
      options.onSamples?.(samples, clock);
    },
  });
  defer(() => feed.close());

  /** Moves the clock on in steps, each time waiting for the sound to catch up. */
  const playTo = async (seconds) => {
    while (heard.now < seconds) {
      heard.now = Math.min(seconds, heard.now + 0.1);
      const due = Math.round((heard.now + (options.offsetMs ?? 0) / 1000) * RATE);
      await until(() => feed.read(heard.now) && heard.count >= due, { intervalMs: 2 });
    }
  };
  const samples = () => concat(blocks);
  const latest = (seconds) => samples().subarray(-seconds * RATE);
  return Object.assign(heard, { feed, playTo, samples, latest });
}
