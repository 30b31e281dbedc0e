import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseRender } from '../../src/cli/render-flags.ts';
import { showTimeline } from '../../src/engine/render/timeline.ts';
import { WorkerPool } from '../../src/engine/render/worker-pool.ts';
import { videoArgs } from '../../src/media/output/video-sink.ts';
import type { Size } from '../../src/protocol/frame.ts';
import { startFfmpeg } from '../../src/system/ffmpeg.ts';
import { defer, Image, RunningProcess, runGlisten, Screen, tempDir } from '../../test/support/index.ts';
import { timeMs } from '../support/index.ts';

// Each of these measures frames a second, and leaves out the start of the process.

export interface Workload {
  /** The path of a shader. */
  file: string;
  size: Size;
}

const FPS = 60;
/** Frames kept in memory for ffmpeg. They are played to and fro, so that the motion has no jump. */
const REMEMBERED_FRAMES = 60;

export const sizeText = ({ width, height }: Size): string => `${width}x${height}`;

/** A worker that draws every frame to its end, and reads nothing back. */
export async function drawingRate({ file, size }: Workload, seconds: number): Promise<number> {
  const input = parseRender([file])?.input;
  if (input?.kind !== 'layers') throw new Error(`${file} is no layer`);
  const reporter = { info() {}, warn: console.error, errors: console.error, begin() {}, progress() {} };
  const timeline = showTimeline(input.show, 0, reporter);
  const pool = new WorkerPool(timeline.picture, reporter);
  defer(() => pool.close());
  await timeline.open(pool);
  let frames = 0;
  const drawFor = async (ms: number): Promise<void> => {
    for (const end = performance.now() + ms; performance.now() < end; frames++) {
      await pool.draw(timeline.show.frame({ clock: frames / FPS, size }), undefined);
    }
    await pool.finish();
  };
  await drawFor(100);
  const before = frames;
  const ms = await timeMs(() => drawFor(seconds * 1000));
  return ((frames - before) * 1000) / ms;
}

/** The rate that `glisten render` reports: from its first frame to the finished output. */
export async function renderRate(
  { file, size }: Workload,
  frames: number,
  flags: string[],
  cwd = tempDir(),
): Promise<number> {
  const args = ['render', file, '--size', sizeText(size), '--frames', String(frames), ...flags];
  const { stderr } = await runGlisten(args, { cwd });
  const seconds = / in ([\d.]+) s/.exec(stderr)?.[1];
  if (!seconds) throw new Error(`The render failed:\n${stderr}`);
  return frames / Number(seconds);
}

/** Returns a measurement of the ffmpeg command behind .mp4, fed that workload's frames from memory. */
export async function ffmpegAlone(workload: Workload): Promise<(frames: number) => Promise<number>> {
  const dir = tempDir();
  await renderRate(workload, REMEMBERED_FRAMES, ['--out', '%03d.png'], dir);
  const images = await Promise.all(readdirSync(dir).map((name) => Image.read(join(dir, name))));
  const toAndFro = [...images, ...images.slice(1, -1).reverse()];
  const args = videoArgs('h264', { size: workload.size, rate: { frames: FPS, seconds: 1 } });
  return async (frames) => {
    const { child, ended } = startFfmpeg([...args, join(tempDir(), 'a.mp4')], { stdin: 'pipe' });
    const ms = await timeMs(async () => {
      for (let index = 0; index < frames; index++) {
        if (child.stdin?.write(toAndFro[index % toAndFro.length]?.data) === false)
          await once(child.stdin, 'drain');
      }
      child.stdin?.end();
      const { ok, reason } = await ended;
      if (!ok) throw new Error(reason);
    });
    return (frames * 1000) / ms;
  };
}

/** The TGA files that glslr saves each second. */
export async function glslrRate(program: string, { file, size }: Workload, seconds: number): Promise<number> {
  const screen = await Screen.open(size);
  const cwd = tempDir({ 'a.glsl': readFileSync(file) });
  const out = tempDir();
  const flags = ['--primary-res', sizeText(size), '--save-tga', '--save-dir', out, '--save-file', 'f_%05d'];
  const glslr = new RunningProcess(resolve(program), [...flags, 'a.glsl'], {
    cwd,
    env: screen.env,
    input: 'open',
  });
  glslr.child.stdin?.write('s');
  const saved = (): number => readdirSync(out).length;
  await glslr.until(() => saved() > 5, { what: 'glslr to save' });
  const before = saved();
  const ms = await timeMs(() => sleep(seconds * 1000));
  return ((saved() - before) * 1000) / ms;
}
