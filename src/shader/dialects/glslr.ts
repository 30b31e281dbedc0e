import type { Dialect, LayerPlan, Sketch } from './dialect.ts';

/** Glisten's own dialect. The engine and the renderer know its uniforms by name. */
export const glslr: Dialect = {
  name: 'glslr',
  recognises: (): boolean => true,
  plan: ({ file }: Sketch): LayerPlan => ({ passes: [{ fragment: { files: [file] }, uniforms: new Map() }] }),
};
