import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Playback } from '../../src/audio/live/playback.ts';
import { defer } from '../support/index.ts';
import { concat, RATE } from './support/signals.ts';

const TICK = 0.02;

/** Plays three seconds of a source that has made `made(now)` seconds of sound by each moment. */
async function play(made) {
  let now = 0;
  const [blocks, warnings, stop] = [[], [], new AbortController()];
  defer(() => stop.abort());
  async function* stream() {
    for (let seconds = 0; !stop.signal.aborted; ) {
      if (seconds >= made(now)) await turn();
      else {
        seconds += TICK;
        yield new Float32Array(2 * TICK * RATE).fill(1);
      }
    }
  }
  const playback = new Playback(
    { name: 'a.bytebeat', opening: [], stream: stream(), reserve: 0.1 },
    {
      clock: () => now,
      offset: 0,
      mute: true,
      analyse: (samples) => blocks.push(samples),
      warn: (message) => warnings.push(message),
      signal: stop.signal,
    },
  );
  for (let tick = 1; tick <= 3 / TICK; tick++) {
    now = tick * TICK;
    playback.advance(now);
    await turn();
  }
  const samples = concat(blocks);
  return { seconds: samples.length / RATE, silent: samples.filter((v) => v === 0).length / RATE, warnings };
}

test('a source that starts late catches up with no gap and no warning', async () => {
  expect(await play((now) => 2 * (now - 1))).toEqual({ seconds: 3, silent: 0, warnings: [] });
});

test('a source that is too slow gets gaps and one warning, and the analysis keeps time', async () => {
  const { seconds, silent, warnings } = await play((now) => now / 2);
  expect(seconds).toBeGreaterThan(2.7);
  expect(silent).toBeGreaterThan(1.2);
  expect(warnings).toEqual(['The sound from a.bytebeat is not keeping up, so it has gaps.']);
});
