import { renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { bundled } from '../../src/paths.ts';
import type { Size } from '../../src/protocol/frame.ts';
import { GLISTEN, RunningProcess, Screen, scoped, tempDir } from '../../test/support/index.ts';
import { FrameLog } from './frame-log.ts';
import type { Row, Target } from './report.ts';
import { interleavedMedians } from './timing.ts';

/** A program that plays a shader file in a window. */
export interface Player {
  name: string;
  command(size: Size, file: string): [program: string, ...args: string[]];
}

export interface Playing {
  process: RunningProcess;
  log: FrameLog;
  startedAt: number;
  /** Replaces the shader in one step, and returns when that was. */
  save(shader: string): number;
}

const sizeFlag = ({ width, height }: Size): string[] => ['--primary-res', `${width}x${height}`];

export function glisten(...flags: string[]): Player {
  return {
    name: ['Glisten', ...flags].join(' '),
    command: (size, file) => [process.execPath, GLISTEN, ...sizeFlag(size), ...flags, file],
  };
}

/** The bare draw loop, and glslr where `GLSLR_BIN` names a build of it. Neither caps its frame rate on Xvfb. */
export function peers(): Player[] {
  // Bundled, as Glisten is, so that its start is not charged for TypeScript.
  const dir = tempDir();
  const outfile = join(dir, 'bare-loop.mjs');
  symlinkSync(bundled('node_modules'), join(dir, 'node_modules'));
  const entryPoints = [bundled('bench/support/bare-loop.ts')];
  buildSync({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  const bare: Player = {
    name: 'bare loop',
    command: ({ width, height }, file) => [process.execPath, outfile, String(width), String(height), file],
  };
  const glslr = process.env.GLSLR_BIN;
  return glslr
    ? [bare, { name: 'glslr', command: (size, file) => [resolve(glslr), ...sizeFlag(size), file] }]
    : [bare];
}

/** Starts a player on a screen of its own, and waits for its first frame. The shader must be `stamped`. */
export async function play(player: Player, shader: string, size: Size): Promise<Playing> {
  const screen = await Screen.open(size);
  const dir = tempDir({ 'a.glsl': shader });
  const log = new FrameLog(screen);
  const [program, ...args] = player.command(size, 'a.glsl');
  const startedAt = performance.now();
  const running = new RunningProcess(program, args, { cwd: dir, env: screen.env });
  await running.until(() => log.frames.length > 0, { what: `${player.name}'s first frame` });
  const save = (text: string): number => {
    writeFileSync(join(dir, 'a.new'), text);
    renameSync(join(dir, 'a.new'), join(dir, 'a.glsl'));
    return performance.now();
  };
  return { process: running, log, startedAt, save };
}

/** Each player's figure, then Glisten's as a multiple of each peer's. `targets` is by the peer's name. */
export function comparison(
  figures: Record<string, number>,
  unit: string,
  targets: Record<string, Target> = {},
): Row[] {
  const all = Object.entries(figures);
  const ours = all.filter(([name]) => name.startsWith('Glisten'));
  const theirs = all.filter(([name]) => !name.startsWith('Glisten'));
  return [
    ...all.map(([name, value]) => ({ name, value, unit })),
    ...ours.flatMap(([name, value]) =>
      theirs.map(([peer, base]) => ({
        name: `${name} / ${peer}`,
        value: value / base,
        target: targets[peer],
      })),
    ),
  ];
}

/** The median of each player's measurements, taken in turn, each in a scope of its own. */
export function measureEach(
  players: Player[],
  rounds: number,
  measure: (player: Player) => Promise<number>,
): Promise<Record<string, number>> {
  const measurements = players.map((player) => [player.name, () => scoped(() => measure(player))]);
  return interleavedMedians(rounds, Object.fromEntries(measurements));
}
