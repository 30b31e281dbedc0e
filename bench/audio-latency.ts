// How soon a hit reaches its uniform, and how closely the speakers keep step with the picture.
import { createWriteStream } from 'node:fs';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { type LiveAudioOptions, openLiveAudio } from '../src/audio/live.ts';
import type { AudioFeed } from '../src/audio/types.ts';
import { realClock } from '../test/audio/support/live.ts';
import { Pulse } from '../test/audio/support/pulse.ts';
import { bytes, clicks, encode, findClicks, namedPipe, RATE } from '../test/audio/support/signals.ts';
import { defer, RunningProcess, scoped, tempDir, until } from '../test/support/index.ts';
import { median, numberFlags, quantile, type Row, report } from './support/index.ts';

const { hits } = numberFlags({ hits: 16 });
/** Not a whole number of blocks or hops, so that the hits fall at every phase of them. */
const SPACING = 0.4137;
const TIMES = Array.from({ length: hits }, (_, i) => 1 + i * SPACING);
const TRACK: Float32Array = clicks(TIMES, 1 + hits * SPACING);
const PIPE_BLOCK = 128;

async function open(source: string, options: Partial<LiveAudioOptions> = {}): Promise<AudioFeed> {
  const say = { info: (): void => {}, warn: console.warn };
  const feed = await openLiveAudio({ source, mute: true, offsetMs: 0, clock: realClock, ...say, ...options });
  defer(() => feed.close());
  return feed;
}

/** Reads the feed as a show at 1000 frames a second would, and collects the times at which `onset` fires. */
function watchOnsets(feed: AudioFeed): number[] {
  const times: number[] = [];
  let before = 0;
  const timer = setInterval(() => {
    const [onset = 0] = feed.read(realClock()).values.onset ?? [];
    if (onset > before) times.push(realClock());
    before = onset;
  }, 1);
  defer(() => clearInterval(timer));
  return times;
}

/** Collects the times at which clicks sound in the room, by a recorder that is not ours. */
function watchRoom(pulse: Pulse): number[] {
  const times: number[] = [];
  const find = findClicks(times);
  pulse.record('room', (samples) => find(samples, realClock() - samples.length / RATE));
  return times;
}

/** In ms, from each cause to the first effect near it. A hit that never shows counts as endless. */
function delays(causes: number[], effects: number[]): number[] {
  return causes.map((cause) => {
    const effect = effects.find((time) => Math.abs(time - cause) < SPACING / 2) ?? Infinity;
    return 1000 * (effect - cause);
  });
}

async function startRoom(): Promise<Pulse> {
  const pulse = new Pulse();
  await pulse.start('room');
  Object.assign(process.env, pulse.env);
  return pulse;
}

async function throughPipe(): Promise<number[]> {
  const path = await namedPipe(tempDir());
  const fired = watchOnsets(await open(path, { format: `f32:${RATE}:1` }));
  const pipe = createWriteStream(path);
  defer(() => finished(pipe.end()));
  const sent: number[] = [];
  const start = realClock();
  for (let end = PIPE_BLOCK; end <= TRACK.length; end += PIPE_BLOCK) {
    await until(() => realClock() >= start + end / RATE, { intervalMs: 1 });
    if (Math.round((TIMES[sent.length] ?? Infinity) * RATE) < end) sent.push(realClock());
    pipe.write(bytes(TRACK.subarray(end - PIPE_BLOCK, end)));
  }
  return delays(sent, fired);
}

async function throughMicrophone(): Promise<number[]> {
  const pulse = await startRoom();
  const path = await encode(tempDir(), 'hits.wav', TRACK);
  const sounded = watchRoom(pulse);
  const fired = watchOnsets(await open('mic'));
  await sleep(1000);
  await new RunningProcess('paplay', [path], { env: pulse.env }).ended;
  return delays(sounded, fired);
}

async function toSpeakers(): Promise<number[]> {
  const sounded = watchRoom(await startRoom());
  const analysed: number[] = [];
  await open(await encode(tempDir(), 'hits.wav', TRACK), { mute: false, onSamples: findClicks(analysed) });
  await until(() => analysed.length >= hits, { timeoutMs: 60_000 + 1000 * hits });
  await sleep(500 * SPACING);
  return delays(analysed, sounded).map(Math.abs);
}

function rows(name: string, values: number[], target?: Row['target']): Row[] {
  return [
    { name: `${name}, median`, value: median(values), unit: 'ms', target },
    { name: `${name}, worst`, value: quantile(values, 1), unit: 'ms', target },
  ];
}

report(`Audio latency, over ${hits} hits`, [
  ...rows('written to a pipe, to `onset`', await scoped(throughPipe), { atMost: 25 }),
  ...rows('sounded in the room, through `mic`, to `onset`', await scoped(throughMicrophone), { atMost: 25 }),
  ...rows("a file's speakers out of step with its analysis", await scoped(toSpeakers)),
]);
