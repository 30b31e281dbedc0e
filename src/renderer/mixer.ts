import type { PixelFormat, Size } from '../protocol/frame.ts';
import type { Gpu } from './gpu/gpu.ts';
import { Shader } from './gpu/shader.ts';
import { fitTarget, type Target, type Texture } from './gpu/texture.ts';

const MIX = `#version 330 core
uniform sampler2D under;
uniform sampler2D over;
uniform float share;
in vec2 uv;
out vec4 colour;
void main() { colour = mix(texture(under, uv), texture(over, uv), share); }`;

export interface Weighted {
  picture: Texture;
  weight: number;
}

/** Crossfades any number of pictures. */
export class Mixer {
  private readonly gpu: Gpu;
  private readonly shader: Shader;
  private readonly targets: Target[] = [];

  constructor(gpu: Gpu) {
    this.gpu = gpu;
    this.shader = new Shader(gpu, { fragment: MIX });
  }

  mix(first: Weighted, second: Weighted, more: Weighted[], size: Size, format: PixelFormat): Target {
    const sampler = { filter: 'nearest', wrap: 'clamp' } as const;
    let total = first.weight;
    const add = (under: Texture, { picture, weight }: Weighted, step: number): Target => {
      const into = fitTarget(this.gpu, this.targets[step % 2], size, format);
      this.targets[step % 2] = into;
      total += weight;
      const textures = { under: { texture: under, sampler }, over: { texture: picture, sampler } };
      this.shader.draw({ into, textures, values: { share: [total > 0 ? weight / total : 0] } });
      return into;
    };
    return more.reduce((under, next, index) => add(under, next, index + 1), add(first.picture, second, 0));
  }

  destroy(): void {
    this.shader.destroy();
    for (const target of this.targets) target.destroy();
  }
}
