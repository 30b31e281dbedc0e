import { basename } from 'node:path';
import { tabOf } from '../layer-files.ts';
import type { Sources } from '../sources.ts';
import { type Dialect, type LayerPlan, type Sketch, uniformNames } from './dialect.ts';
import { toyFromExport } from './shadertoy/export.ts';
import { toyFromFile, toyFromFolder } from './shadertoy/files.ts';
import { planToy, UNIFORMS } from './shadertoy/plan.ts';

const isOwn = (name: string): boolean => UNIFORMS.has(name) || /^iChannel(\d|Resolution)$/.test(name);

/** A port to another host keeps Shadertoy's names, but defines them itself. */
function expectsUniforms({ unit: { tokens }, outline }: Sketch): boolean {
  const isDefined = (name: string): boolean =>
    outline.macros.has(name) ||
    tokens.some(
      ({ text }, at) => text === name && /^(float|int|vec\d|sampler2D)$/.test(tokens[at - 1]?.text ?? ''),
    );
  return [...outline.words.keys()].some((word) => isOwn(word) && !isDefined(word));
}

export const shadertoy: Dialect = {
  name: 'shadertoy',
  shared: UNIFORMS,

  recognises(sketch: Sketch): boolean {
    const { words, functions } = sketch.outline;
    const isTab =
      words.has('mainImage') ||
      words.has('mainSound') ||
      words.has('mainCubemap') ||
      tabOf(basename(sketch.file.name)) === 'common';
    return (isTab && !functions.has('main')) || uniformNames(sketch).some(isOwn) || expectsUniforms(sketch);
  },

  plan: ({ file, sources }: Sketch): LayerPlan => planToy(toyFromFile(file, sources), sources),
};

/** The plan for a folder of tabs or a JSON export, which are no GLSL files to be recognised. */
export function planBundle(path: string, sources: Sources): LayerPlan {
  const file = sources.open(path);
  const toy = file ? toyFromExport(file, sources) : toyFromFolder(path, sources.list(path) ?? [], sources);
  return planToy(toy, sources);
}
