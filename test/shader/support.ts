import { afterAll, expect } from 'vitest';
import { Checker } from '../../src/engine/checker.ts';
import { DEFAULT_PICTURE } from '../../src/engine/settings.ts';
import { diskReader } from '../../src/shader/disk-reader.ts';
import { prepareLayer } from '../../src/shader/prepare.ts';
import type { SourceContext } from '../../src/shader/types.ts';
import { type Files, Image, tempDir } from '../support/index.ts';

export const SIZE = { width: 40, height: 20 };

/** A lone source is saved as a.glsl. Of several files, the first is the layer unless another is named. */
function layOut(source: string | Files) {
  const files = typeof source === 'string' ? { 'a.glsl': source } : source;
  return { cwd: tempDir(files), first: Object.keys(files)[0] };
}

/** Prepares a layer without GL. */
export function prepare(source: string | Files, context: Partial<SourceContext> = {}, layer?: string) {
  const { cwd, first } = layOut(source);
  const defaults = { includeDirs: [], glslVersion: 450, textureNames: [], hasInput: false, hasCamera: false };
  return prepareLayer(layer ?? first, { reader: diskReader, cwd, ...defaults, ...context });
}

export function prepared(...args: Parameters<typeof prepare>) {
  const result = prepare(...args);
  if (!result.ok) throw new Error(JSON.stringify(result.errors));
  return result.source;
}

export function refused(...args: Parameters<typeof prepare>) {
  const result = prepare(...args);
  if (result.ok) throw new Error('it was accepted');
  return result.errors[0];
}

/** One real renderer for a whole file of tests. Frame n is drawn at n / 10 seconds, from 0. */
export function useRenderer() {
  const sources = { cwd: '', includeDirs: [], textureNames: [], hasCamera: false };
  const checker = new Checker(sources, DEFAULT_PICTURE);
  afterAll(() => checker.close());

  function check(source: string | Files, { frames = 1, layer = '' } = {}) {
    const { cwd, first } = layOut(source);
    sources.cwd = cwd;
    const clocks = Array.from({ length: frames }, (_, frame) => frame / 10);
    return checker.check(layer || first, { size: SIZE, clocks, anyCost: true, deadlineMs: 120_000 });
  }

  async function draw(...args: Parameters<typeof check>) {
    const { errors, pixels, dialect, notes } = await check(...args);
    expect(errors).toEqual([]);
    const rgb = Buffer.from(pixels.filter((_, at) => at % 4 !== 3));
    return { image: new Image(SIZE.width, SIZE.height, rgb), alpha: pixels[3], dialect, notes };
  }

  const colour = async (...args: Parameters<typeof check>) => (await draw(...args)).image.centre;
  return { check, draw, colour };
}
