import type { DrawCommand, DrawConfig } from 'regl';
import type { Gpu } from './gpu.ts';
import { type Target, Texture } from './texture.ts';

/** One triangle that covers the target. It hands on `uv`, from 0 to 1. */
export const COVERING_TRIANGLE = `#version 330 core
out vec2 uv;
void main() {
  uv = vec2((gl_VertexID << 1) & 2, gl_VertexID & 2);
  gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);
}`;

/** A texture is read with linear filtering, clamped to its edges. */
export type PassUniforms = Record<string, Texture | number | number[]>;

type Props = Record<string, unknown>;

const commands = new WeakMap<Gpu, Map<string, DrawCommand>>();

/** Draws one of Glisten's own passes, as a regl command that is made at its first use and then kept. */
export function drawPass(
  gpu: Gpu,
  config: DrawConfig & { frag: string },
  into: Target,
  uniforms: PassUniforms,
): void {
  const made = commands.get(gpu) ?? new Map<string, DrawCommand>();
  commands.set(gpu, made);
  const prop = (name: string) => gpu.regl.prop<Props, string>(name);
  const command =
    made.get(config.frag) ??
    gpu.regl({
      vert: COVERING_TRIANGLE,
      count: 3,
      depth: { enable: false },
      framebuffer: prop('framebuffer'),
      uniforms: Object.fromEntries(Object.keys(uniforms).map((name) => [name, prop(name)])),
      ...config,
    });
  made.set(config.frag, command);
  const props: Props = { framebuffer: into.framebuffer };
  for (const [name, value] of Object.entries(uniforms)) {
    props[name] = value instanceof Texture ? value.texture : value;
  }
  command(props);
  into.touch();
}
