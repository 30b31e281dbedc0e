// What a 1080p30 H.264 clip costs outside the drawing, beside `ffmpeg -f null`. `--seconds 10 --rounds 3`
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openPicture } from '../src/media/input/open.ts';
import { descendants, runOk, scoped, tempDir, until } from '../test/support/index.ts';
import { makeClip } from './support/clips.ts';
import { interleavedMedians, numberFlags, type Row, report, treeCpuSeconds } from './support/index.ts';

const { seconds, rounds } = numberFlags({ seconds: 10, rounds: 3 });
const STAGE_FPS = 60;

async function coresFor(work: () => Promise<unknown>): Promise<number> {
  const before = treeCpuSeconds(process.pid);
  await work();
  return (treeCpuSeconds(process.pid) - before) / seconds;
}

/** One lap and its seam, as the stage asks for it, up to where each picture is handed to GL. */
async function play(path: string, taken: number[]): Promise<number> {
  const context = { maxSide: 8192, live: true, warn: console.warn, allowance: () => 0 };
  const source = openPicture({ kind: 'file', path }, context);
  const takeAt = (seconds: number, rate: number): number | undefined => {
    source.follow?.({ seconds, rate });
    return source.take()?.pixels.length;
  };
  await until(() => takeAt(0, 0));
  const cores = await coresFor(async () => {
    for (let start = performance.now(), now = 0; now < seconds; now = (performance.now() - start) / 1000) {
      const bytes = takeAt(now, 1);
      if (bytes) taken.push(bytes);
      await sleep(1000 / STAGE_FPS);
    }
  });
  source.close();
  await until(() => descendants(process.pid).every(({ args }) => !args.includes('rawvideo')));
  return cores;
}

async function measure(name: string, grain: number): Promise<Row[]> {
  const path = await makeClip(join(tempDir(), 'a.mp4'), { size: '1920x1080', seconds, codec: 'h264', grain });
  const taken: number[] = [];
  const { alone, ours } = await interleavedMedians(rounds, {
    alone: () => coresFor(() => runOk('ffmpeg', ['-i', path, '-f', 'null', '-'])),
    ours: () => play(path, taken),
  });
  const rate = taken.length / rounds / seconds;
  return [
    { name: `${name}: ffmpeg -f null`, value: alone, unit: 'cores' },
    { name: `${name}: Glisten, with its ffmpeg`, value: ours, unit: 'cores' },
    { name: `${name}: Glisten / ffmpeg`, value: ours / alone, target: { atMost: 1.5 } },
    { name: `${name}: pictures`, value: rate, unit: 'a second', target: { atLeast: 29 } },
    { name: `${name}: through the pipe`, value: (rate * (taken[0] ?? 0)) / 1e6, unit: 'MB/s' },
  ];
}

await scoped(async () => {
  report(`${seconds} s of 1080p30 H.264 at 10 Mbit/s, from the file to where GL takes it`, [
    ...(await measure('with grain', 6)),
    ...(await measure('clean', 0)),
  ]);
});
