import { basename } from 'node:path';
import { hasMain } from '../glsl/outline.ts';
import { tabOf } from '../layer-files.ts';
import type { Sources } from '../sources.ts';
import { type Dialect, expects, type LayerPlan, type Sketch, uniformNames } from './dialect.ts';
import { headerComment } from './header.ts';
import { toyFromExport } from './shadertoy/export.ts';
import { toyFromFile, toyFromFolder } from './shadertoy/files.ts';
import { planToy, UNIFORMS } from './shadertoy/plan.ts';

const isOwn = (name: string): boolean => UNIFORMS.has(name) || /^iChannel(\d|Resolution)$/.test(name);

export const shadertoy: Dialect = {
  name: 'shadertoy',
  shared: UNIFORMS,

  recognises(sketch: Sketch): boolean {
    const { words } = sketch.outline;
    // VEDA has sound shaders too.
    const isTab =
      words.has('mainImage') ||
      (words.has('mainSound') && !headerComment(sketch.file)) ||
      words.has('mainCubemap') ||
      tabOf(basename(sketch.file.name)) === 'common';
    const expectsUniforms = [...words.keys()].some((word) => isOwn(word) && expects(sketch, word));
    return (isTab && !hasMain(sketch.outline)) || uniformNames(sketch).some(isOwn) || expectsUniforms;
  },

  plan: ({ file, sources }: Sketch): LayerPlan => planToy(toyFromFile(file, sources), sources),
};

/** The plan for a folder of tabs or a JSON export, which are no GLSL files to be recognised. */
export function planBundle(path: string, sources: Sources): LayerPlan {
  const file = sources.open(path);
  const toy = file ? toyFromExport(file, sources) : toyFromFolder(path, sources.list(path) ?? [], sources);
  return planToy(toy, sources);
}
