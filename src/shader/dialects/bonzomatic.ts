import type { Sampler } from '../../protocol/program.ts';
import { errorAt } from '../diagnostics.ts';
import { Edits } from '../glsl/edits.ts';
import { globalsWith } from '../glsl/outline.ts';
import { closing, type Token } from '../glsl/tokens.ts';
import {
  type Dialect,
  type HostUniform,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  named,
  opaquePass,
  PASS_SIZE,
  type Sketch,
  type StagePlan,
  sampler2D,
  uniformNames,
} from './dialect.ts';
import { stock } from './pictures.ts';

const IMAGES_GLSL_VERSION = 420;
const PREVIOUS = 'texPreviousFrame';
const TILED: Sampler = { filter: 'linear', wrap: 'repeat' };
const LOOKUP = /^(texture(2D)?(Lod|Grad)?|texelFetch)$/;
const SURFACES = ['bricks', 'stone', 'wood', 'moss'];

function spectrum(name: string): HostUniform {
  return { ...sampler2D(named(`bonzomatic:${name}`), TILED), type: 'sampler1D' };
}

const UNIFORMS: HostUniforms = hostUniforms({
  fGlobalTime: { type: 'float', signal: 'time' },
  fFrameTime: { type: 'float', signal: 'delta' },
  v2Resolution: { type: 'vec2', binding: PASS_SIZE },
  texFFT: spectrum('fft'),
  texFFTSmoothed: spectrum('smoothed'),
  texFFTIntegrated: spectrum('integrated'),
  texPreviousFrame: sampler2D({ kind: 'self' }, TILED),
  computeTex: { type: 'uimage2D[3]', binding: { kind: 'images', set: 'current' } },
  computeTexBack: { type: 'uimage2D[3]', binding: { kind: 'images', set: 'previous' } },
});

/** Each party names its own textures in Bonzomatic's settings, so any `texName` gets a stand-in. */
function standInFor(name: string): string {
  if (/checker/i.test(name)) return 'checker';
  if (/noise/i.test(name)) return 'clouds';
  const number = /^texTex(\d+)$/.exec(name)?.[1];
  return SURFACES[(Number(number) - 1) % SURFACES.length] ?? 'picture';
}

const FROM_SRGB = `vec4 glisten_fromSrgb(vec4 c) {
  return vec4(mix(c.rgb / 12.92, pow((c.rgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, c.rgb)), c.a);
}`;

/** Bonzomatic's pictures are sRGB textures, so a lookup that names one of `names` gives linear light. */
function readAsSrgb(names: string[]): Partial<StagePlan> {
  const rewrite = (tokens: Token[]): Token[] => {
    const edits = new Edits(tokens);
    tokens.forEach(({ text }, at) => {
      if (!LOOKUP.test(text) || !names.includes(tokens[at + 2]?.text ?? '')) return;
      edits.insertBefore(at, 'glisten_fromSrgb(');
      edits.insertBefore(closing(tokens, at + 1), ')');
    });
    return edits.apply().map((token) => (token.parts ? { ...token, parts: rewrite(token.parts) } : token));
  };
  return names.length > 0 ? { prelude: FROM_SRGB, rewrite } : {};
}

export const bonzomatic: Dialect = {
  name: 'bonzomatic',
  shared: UNIFORMS,

  recognises: (sketch: Sketch): boolean =>
    uniformNames(sketch).some((name) => UNIFORMS.has(name)) || sketch.outline.words.has('out_texcoord'),

  plan(sketch: Sketch): LayerPlan {
    const { file, outline, unit, sources } = sketch;
    const { glslVersion, textureNames } = sources.context;
    const images = outline.words.get('uimage2D');
    if (images && glslVersion < IMAGES_GLSL_VERSION) {
      throw errorAt(
        images,
        `compute images need GLSL ${IMAGES_GLSL_VERSION}, and this driver has ${glslVersion}`,
      );
    }
    const uniforms = new Map(UNIFORMS);
    const standIns: string[] = [];
    const given = uniformNames(sketch, 'sampler2D').filter((name) => textureNames.includes(name));
    // Bonzomatic loads a picture with its top row first, and its shaders turn it over themselves.
    for (const name of given) uniforms.set(name, sampler2D(named(name), TILED, true));
    for (const { name, declaration } of globalsWith(outline, 'uniform')) {
      const { text } = name;
      if (declaration.type !== 'sampler2D' || !text.startsWith('tex')) continue;
      if (uniforms.has(text)) continue;
      uniforms.set(text, sampler2D(stock(standInFor(text)).texture, TILED));
      if (unit.tokens.some((token) => token.text === text && token !== name)) standIns.push(text);
    }
    const notes =
      standIns.length > 0
        ? [`stand-ins fill ${standIns.join(', ')}. Choose others with --texture NAME=FILE.`]
        : [];
    const fragment: StagePlan = { files: [file], varyings: { out_texcoord: 'vec2' }, ...readAsSrgb(given) };
    // The builds that parties use keep the last frame's alpha, and shaders store their state in it.
    if (
      unit.tokens.flatMap((token) => token.parts ?? token).filter(({ text }) => text === PREVIOUS).length > 1
    ) {
      uniforms.set(PREVIOUS, sampler2D({ kind: 'buffer', name: PREVIOUS }, TILED));
      const passes = [{ fragment, uniforms, target: PREVIOUS }, opaquePass(PREVIOUS)];
      return { passes, buffers: { [PREVIOUS]: { format: 'RGBA8888' } }, notes };
    }
    const hasAlpha = globalsWith(outline, 'out').every(({ declaration }) => declaration.type === 'vec4');
    const main = hasAlpha ? 'MAIN(); COLOUR[3] = 1.0;' : undefined;
    return { passes: [{ fragment: { ...fragment, main }, uniforms }], notes };
  },
};
