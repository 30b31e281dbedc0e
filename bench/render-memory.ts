// The peak memory of a render, and of one ten times as long. `--frames 1000`
import { setTimeout as sleep } from 'node:timers/promises';
import { Glisten, scoped, tempDir } from '../test/support/index.ts';
import { numberFlags, report, treeMemory } from './support/index.ts';
import { lightShader } from './support/workloads.ts';

const { frames } = numberFlags({ frames: 1000 });
const SAMPLE_MS = 100;

async function peakMegabytes(out: string, length: number): Promise<number> {
  const cwd = tempDir({ 'a.glsl': lightShader(), 'a.bytebeat': 't * (t >> 8 & 7)' });
  const flags = ['--size', '640x360', '--audio', 'a.bytebeat', '--frames', String(length), '--out', out];
  const job = new Glisten(['render', 'a.glsl', ...flags], { cwd });
  let peak = 0;
  for (; job.running; await sleep(SAMPLE_MS)) peak = Math.max(peak, treeMemory(job.pid).pss);
  const { code, stderr } = await job.ended;
  if (code !== 0) throw new Error(`The render failed:\n${stderr}`);
  return peak;
}

for (const out of ['%05d.jpg', 'a.mp4']) {
  const short = await scoped(() => peakMegabytes(out, frames));
  const long = await scoped(() => peakMegabytes(out, 10 * frames));
  report(`Memory of all processes, rendering 640x360 with sound to ${out}`, [
    { name: `${frames} frames`, value: short, unit: 'MB' },
    { name: `${10 * frames} frames`, value: long, unit: 'MB' },
    { name: 'long / short', value: long / short, target: { atMost: 1.1 } },
  ]);
}
