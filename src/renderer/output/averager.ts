import type { Size } from '../../protocol/frame.ts';
import type { Sampling } from '../../protocol/output.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { Shader } from '../gpu/shader.ts';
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
  private readonly gather: Shader;
  /** With motion blur: the light gathered so far, and the shader that turns it into the frame. */
  private readonly exposure?: { light: Target; develop: Shader };
  private gathered = 0;

  constructor(
    gpu: Gpu,
    size: Size,
    private readonly sampling: Sampling,
  ) {
    const { supersample, motionBlur } = sampling;
    const gather = { side: supersample, weight: 1 / (supersample ** 2 * motionBlur), from: 'srgb' } as const;
    this.result = new Target(gpu, size);
    if (motionBlur === 1) {
      this.gather = new Shader(gpu, { fragment: averagingShader({ ...gather, to: 'srgb' }) });
      return;
    }
    const fragment = averagingShader({ ...gather, to: 'linear' });
    this.gather = new Shader(gpu, { fragment, blend: { src: 1, dst: 1 } });
    this.exposure = {
      light: new Target(gpu, size, 'RGBA32F'),
      develop: new Shader(gpu, {
        fragment: averagingShader({ side: 1, weight: 1, from: 'linear', to: 'srgb' }),
      }),
    };
  }

  /** Returns the frame once it has had all its pictures. */
  add(picture: Target): Target | undefined {
    if (!this.exposure) return apply(this.gather, picture, this.result);
    const { light, develop } = this.exposure;
    if (this.gathered === 0) light.clear();
    apply(this.gather, picture, light);
    this.gathered = (this.gathered + 1) % this.sampling.motionBlur;
    return this.gathered === 0 ? apply(develop, light, this.result) : undefined;
  }
}

function apply(shader: Shader, texture: Target, into: Target): Target {
  shader.draw({ into, textures: { picture: { texture, sampler: { filter: 'nearest', wrap: 'clamp' } } } });
  return into;
}
