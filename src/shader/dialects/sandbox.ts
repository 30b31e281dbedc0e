import {
  type Dialect,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  NEAREST_CLAMP,
  type Sketch,
  sampler2D,
  uniformNames,
} from './dialect.ts';

/** glslr's shaders descend from this site's and look much like them. These names tell them apart. */
const GLSLR_NAME = /^(m\d+|rand|prev_layer\w*|video|sony)$/;

const SHARED: HostUniforms = hostUniforms({ surfaceSize: { type: 'vec2', signal: 'aspect' } });
const UNIFORMS: HostUniforms = hostUniforms({ backbuffer: sampler2D({ kind: 'self' }, NEAREST_CLAMP) });

/** GLSL Sandbox. Its `surfacePosition` is filled like any other varying. */
export const sandbox: Dialect = {
  name: 'sandbox',
  shared: SHARED,

  recognises(sketch: Sketch): boolean {
    const { file, unit, outline } = sketch;
    if (outline.words.has('surfacePosition') || outline.words.has('surfaceSize')) return true;
    if (uniformNames(sketch).some((name) => GLSLR_NAME.test(name))) return false;
    if (unit.remarks.some(({ text }) => text === 'version')) return false;
    return file.tokens.some(({ parts }) => parts?.some(({ text }) => /^GL_(ES$|OES_)/.test(text)));
  },

  plan: ({ file }: Sketch): LayerPlan => ({ passes: [{ fragment: { files: [file] }, uniforms: UNIFORMS }] }),
};
