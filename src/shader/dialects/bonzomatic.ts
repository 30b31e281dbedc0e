import type { Sampler } from '../../protocol/program.ts';
import { errorAt } from '../diagnostics.ts';
import { globalsWith } from '../glsl/outline.ts';
import {
  type Dialect,
  type HostUniform,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  named,
  PASS_SIZE,
  type Sketch,
  sampler2D,
  uniformNames,
} from './dialect.ts';
import { stock } from './pictures.ts';

const IMAGES_GLSL_VERSION = 420;
const TILED: Sampler = { filter: 'linear', wrap: 'repeat' };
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
    for (const { name, declaration } of globalsWith(outline, 'uniform')) {
      const { text } = name;
      if (declaration.type !== 'sampler2D' || !text.startsWith('tex')) continue;
      if (uniforms.has(text) || textureNames.includes(text)) continue;
      uniforms.set(text, sampler2D(stock(standInFor(text)).texture, TILED));
      if (unit.tokens.some((token) => token.text === text && token !== name)) standIns.push(text);
    }
    const notes =
      standIns.length > 0
        ? [`stand-ins fill ${standIns.join(', ')}. Choose others with --texture NAME=FILE.`]
        : [];
    // Bonzomatic keeps no alpha, so the last frame reads as opaque.
    const hasAlpha = globalsWith(outline, 'out').every(({ declaration }) => declaration.type === 'vec4');
    const main = hasAlpha ? 'MAIN(); COLOUR[3] = 1.0;' : undefined;
    return {
      passes: [{ fragment: { files: [file], main, varyings: { out_texcoord: 'vec2' } }, uniforms }],
      notes,
    };
  },
};
