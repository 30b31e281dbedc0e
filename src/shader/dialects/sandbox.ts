import { spell, type Token } from '../glsl/tokens.ts';
import { preprocess } from '../preprocess.ts';
import {
  type Dialect,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  NEAREST_CLAMP,
  type Sketch,
  sampler2D,
  uniformNames,
  WEBGL_DEFINES,
} from './dialect.ts';

/** glslr's shaders descend from this site's and look much like them. These names tell them apart. */
const GLSLR_NAME = /^(m\d+|rand|prev_layer\w*|video|sony)$/;

const SHARED: HostUniforms = hostUniforms({ surfaceSize: { type: 'vec2', signal: 'aspect' } });
const AUDIO_TEXTURES = ['spectrum', 'samples'];

function planWith(sketch: Sketch, defines: Record<string, string>): LayerPlan {
  const { file, sources } = sketch;
  // The site leaves every sampler on the unit that holds the last frame.
  const given = [...AUDIO_TEXTURES, ...sources.context.textureNames];
  const names = ['backbuffer', ...uniformNames(sketch, 'sampler2D').filter((name) => !given.includes(name))];
  const uniforms = new Map(names.map((name) => [name, sampler2D({ kind: 'self' }, NEAREST_CLAMP)]));
  return { passes: [{ fragment: { files: [file], defines }, uniforms }] };
}

/** Whether GL_ES changes more of a file than its precision. */
function differsInBrowser({ file, unit, sources }: Sketch): boolean {
  const gist = (tokens: Token[]): string => spell(tokens).replace(/precision \w+ \w+ ?; ?/g, '');
  const { tokens, error } = preprocess([file], WEBGL_DEFINES, sources);
  return !error && gist(tokens) !== gist(unit.tokens);
}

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

  // glslr's files have the same look and expect a desktop, so the browser's branches are a second try.
  plan: (sketch: Sketch): LayerPlan => ({
    ...planWith(sketch, {}),
    retry: () => (differsInBrowser(sketch) ? planWith(sketch, WEBGL_DEFINES) : undefined),
  }),
};
