import type { Size } from '../../protocol/frame.ts';
import type { Sampling } from '../../protocol/output.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { drawPass } from '../gpu/pass.ts';
import { Target } from '../gpu/texture.ts';

interface Step {
  /** Each pixel is the sum of a square of this side, times `weight`. */
  side: number;
  weight: number;
  from: 'srgb' | 'linear';
  to: 'srgb' | 'linear';
}

function averagingShader({ side, weight, from, to }: Step): string {
  return `#version 330 core
uniform sampler2D picture;
out vec4 colour;

vec3 toLinear(vec3 c) {
  c = clamp(mix(c, vec3(0.0), isnan(c)), 0.0, 1.0);
  return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), greaterThan(c, vec3(0.04045)));
}

vec3 toSrgb(vec3 c) {
  return mix(c * 12.92, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, greaterThan(c, vec3(0.0031308)));
}

void main() {
  vec3 sum = vec3(0.0);
  for (int y = 0; y < ${side}; y++) {
    for (int x = 0; x < ${side}; x++) {
      vec3 texel = texelFetch(picture, ivec2(gl_FragCoord.xy) * ${side} + ivec2(x, y), 0).rgb;
      sum += ${from === 'srgb' ? 'toLinear(texel)' : 'texel'};
    }
  }
  sum *= ${weight.toExponential()};
  colour = vec4(${to === 'srgb' ? 'toSrgb(sum)' : 'sum'}, 1.0);
}`;
}

/** Averages pixels and moments in linear light, where half black and half white make 188 and not 128. */
export class Averager {
  private readonly result: Target;
  /** With motion blur: the light gathered so far. */
  private readonly light?: Target;
  private gathered = 0;

  constructor(
    private readonly gpu: Gpu,
    size: Size,
    private readonly sampling: Sampling,
  ) {
    this.result = new Target(gpu, size);
    if (sampling.motionBlur > 1) this.light = new Target(gpu, size, 'RGBA32F');
  }

  /** Returns the frame once it has had all its pictures. */
  add(picture: Target): Target | undefined {
    const { light, result } = this;
    const { supersample, motionBlur } = this.sampling;
    const gather = { side: supersample, weight: 1 / (supersample ** 2 * motionBlur), from: 'srgb' } as const;
    if (!light) return this.apply({ ...gather, to: 'srgb' }, picture, result);
    if (this.gathered === 0) light.clear();
    this.apply({ ...gather, to: 'linear' }, picture, light);
    this.gathered = (this.gathered + 1) % motionBlur;
    return this.gathered === 0
      ? this.apply({ side: 1, weight: 1, from: 'linear', to: 'srgb' }, light, result)
      : undefined;
  }

  /** Light is added to what is there. */
  private apply(step: Step, picture: Target, into: Target): Target {
    const blend = { enable: step.to === 'linear', func: { src: 1, dst: 1 } } as const;
    drawPass(this.gpu, { frag: averagingShader(step), blend }, into, { picture });
    return into;
  }
}
