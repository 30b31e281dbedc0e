import type { BlendMode, BlendNode } from '../../protocol/frame.ts';
import { drawPass } from '../gpu/pass.ts';
import { LayerBuffer } from '../layer-buffer.ts';
import type { Resources } from '../resources.ts';
import type { NodeDrawer } from './index.ts';

const hardLight = (b: string, s: string): string =>
  `mix(2.0 * ${b} * ${s}, 1.0 - 2.0 * (1.0 - ${b}) * (1.0 - ${s}), greaterThan(${s}, vec3(0.5)))`;

/** The colour where `s` lies fully over `b`, from W3C's Compositing and Blending. */
const SEPARABLE: Record<Exclude<BlendMode, 'replace' | 'add'>, string> = {
  normal: 's',
  multiply: 'b * s',
  screen: 'b + s - b * s',
  overlay: hardLight('s', 'b'),
  darken: 'min(b, s)',
  lighten: 'max(b, s)',
  'color-dodge': 'min(vec3(1.0), b / max(1.0 - s, 1e-6))',
  'color-burn': '1.0 - min(vec3(1.0), (1.0 - b) / max(s, 1e-6))',
  'hard-light': hardLight('b', 's'),
  'soft-light': `b + (2.0 * s - 1.0) * mix(b * (1.0 - b),
    mix(((16.0 * b - 12.0) * b + 4.0) * b, sqrt(b), greaterThan(b, vec3(0.25))) - b, greaterThan(s, vec3(0.5)))`,
  difference: 'abs(b - s)',
  exclusion: 'b + s - 2.0 * b * s',
};

/** A shader's alpha means nothing to the audience, so what lies below counts as opaque. */
function colourOf(mode: BlendMode): string {
  if (mode === 'replace') return 'mix(below, above, opacity)';
  const rgb = mode === 'add' ? 'below.rgb + share * above.rgb' : `mix(b, ${SEPARABLE[mode]}, share)`;
  return `vec4(${rgb}, mix(below.a, 1.0, share))`;
}

/** One shader for each mode, since software GL would pay for every branch of a common one. */
function blendShader(mode: BlendMode): string {
  return `#version 330 core
uniform sampler2D under;
uniform sampler2D over;
uniform float opacity;
in vec2 uv;
out vec4 colour;
vec4 pixel(sampler2D picture) { return texelFetch(picture, ivec2(uv * vec2(textureSize(picture, 0))), 0); }
void main() {
  vec4 below = pixel(under), above = pixel(over);
  vec3 b = clamp(below.rgb, 0.0, 1.0), s = clamp(above.rgb, 0.0, 1.0);
  float share = opacity * clamp(above.a, 0.0, 1.0);
  colour = ${colourOf(mode)};
}`;
}

export function blendNode({ gpu, textures, finalFormat }: Resources): NodeDrawer<BlendNode> {
  let buffer: LayerBuffer | undefined;
  let drawn = '';
  return {
    draw({ mode, opacity }, { size, holding, inputs: { under = textures.black, over = textures.black } }) {
      const shape = { size, format: finalFormat, holding };
      buffer ??= new LayerBuffer(gpu, shape);
      buffer.fit(shape);
      const { front } = buffer;
      const state = (): string => [mode, opacity, under.version, over.version, front.version].join();
      if (drawn !== state()) drawPass(gpu, { frag: blendShader(mode) }, front, { under, over, opacity });
      drawn = state();
      return front;
    },
    destroy: () => buffer?.destroy(),
  };
}
