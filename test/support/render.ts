import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Files, tempDir } from './files.ts';
import { runGlisten } from './glisten.ts';
import { Image } from './image.ts';
import type { ProcessOptions } from './process.ts';

export interface RenderOptions extends Omit<ProcessOptions, 'cwd'> {
  /** Written to the folder that the render runs in. */
  files?: Files;
  /** Layers and flags. Unless they say otherwise, one frame of 32x32 is drawn. */
  args: string[];
}

export interface Rendered {
  frames: Image[];
  /** The first of them. */
  image: Image;
  stderr: string;
}

/** Runs `glisten render`, which must succeed: `await render({ files: { 'a.glsl': RED }, args: ['a.glsl'] })`. */
export async function render({ files, args, ...options }: RenderOptions): Promise<Rendered> {
  const out = tempDir();
  const given = (...flags: string[]) => flags.some((flag) => args.includes(flag));
  const defaults = [
    ...['--out', join(out, 'f_%05d.png')],
    ...(given('--size') ? [] : ['--size', '32x32']),
    ...(given('--frames', '--duration', '--range', '--replay') ? [] : ['--frames', '1']),
  ];
  const { code, stderr } = await runGlisten(['render', ...defaults, ...args], {
    ...options,
    cwd: tempDir(files),
  });
  const names = readdirSync(out).filter((name) => name.endsWith('.png'));
  const frames = await Promise.all(names.sort().map((name) => Image.read(join(out, name))));
  const [image] = frames;
  if (code !== 0 || !image)
    throw new Error(`The render ended with ${code}, ${names.length} frames:\n${stderr}`);
  return { frames, image, stderr };
}
