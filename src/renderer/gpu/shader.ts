import type { BlendingOptions, DrawCommand, DrawConfig } from 'regl';
import { GL } from '../../native/constants.ts';
import { type Gl, outputOf } from '../../native/gl-functions.ts';
import type { DriverLog, Geometry, TextureSampler } from '../../protocol/program.ts';
import type { Gpu } from './gpu.ts';
import type { LayeredTexture } from './layered.ts';
import { COVERING_TRIANGLE } from './pass.ts';
import { type Target, type Texture, Upload } from './texture.ts';
import { reflect, type Uniforms } from './uniforms.ts';

export class CompileError extends Error {
  readonly stage: DriverLog['stage'];

  constructor(stage: DriverLog['stage'], log: string) {
    super(log);
    this.stage = stage;
  }
}

export interface ShaderOptions {
  fragment: string;
  vertex?: string;
  geometry?: Geometry;
  /** Without it, what is drawn replaces what was there. */
  blend?: BlendingOptions['func'];
}

export interface Sampled {
  texture: Texture | LayeredTexture;
  sampler: TextureSampler;
}

export interface DrawOptions {
  into: Target;
  /** A uniform without a value gets its initialiser. */
  values?: Record<string, readonly number[] | undefined>;
  textures?: Record<string, Sampled | undefined>;
}

/** Keys that regl has already seen. Reusing them keeps its store of sources from growing. */
const freeKeys: string[] = [];
let keysMade = 0;

function logOf(name: number, query: Gl['GetShaderiv'], read: Gl['GetShaderInfoLog']): string {
  const text = Buffer.alloc(outputOf((out) => query(name, GL.INFO_LOG_LENGTH, out)) + 1);
  const length = outputOf((out) => read(name, text.length, out, text));
  return text.toString('utf8', 0, length);
}

/** A user's program and the regl command that draws with it. Its uniforms are set past regl. */
export class Shader {
  readonly uniforms: Uniforms;
  private readonly gpu: Gpu;
  private readonly key: string = freeKeys.pop() ?? `shader ${keysMade++}`;
  private readonly program: number;
  private readonly command: DrawCommand;

  /** Throws a CompileError. */
  constructor(gpu: Gpu, { fragment, vertex = COVERING_TRIANGLE, geometry, blend }: ShaderOptions) {
    const { regl, context } = gpu;
    this.gpu = gpu;
    const [vert, frag] = [`${this.key} vertex`, `${this.key} fragment`];
    context.sources.set(vert, vertex).set(frag, fragment);
    const config: DrawConfig = {
      vert,
      frag,
      primitive: geometry?.primitive ?? 'triangles',
      count: geometry?.count ?? 3,
      framebuffer: regl.prop<{ framebuffer: null }, 'framebuffer'>('framebuffer'),
      depth: { enable: false },
      blend: blend ? { enable: true, func: blend } : { enable: false },
    };
    this.command = regl(config);
    context.sources.clear();
    this.program = context.latest.program;
    const failure = this.findFailure();
    if (failure) {
      this.destroy();
      throw failure;
    }
    this.uniforms = reflect(gpu.gl, this.program);
  }

  draw({ into, values = {}, textures = {} }: DrawOptions): void {
    const { gl } = this.gpu;
    for (const { name, kind, unit } of this.uniforms.units) {
      const sampled = textures[name];
      if (!sampled) continue;
      const { texture, sampler } = sampled;
      gl.ActiveTexture(GL.TEXTURE0 + unit);
      if (kind === 'sampler1D' && texture instanceof Upload) texture.bindAsLine();
      else texture.bind(sampler.filter === 'mipmap');
      gl.BindSampler(unit, this.gpu.samplerFor(sampler));
    }
    gl.UseProgram(this.program);
    for (const uniform of this.uniforms.values) uniform.set(values[uniform.name] ?? uniform.initial);
    this.command({ framebuffer: into.framebuffer });
    into.touch();
  }

  destroy(): void {
    (this.command as DrawCommand & { destroy(): void }).destroy();
    freeKeys.push(this.key);
  }

  private findFailure(): CompileError | undefined {
    const { gl, context } = this.gpu;
    if (outputOf((out) => gl.GetProgramiv(this.program, GL.LINK_STATUS, out))) return undefined;
    for (const [stage, type] of [
      ['fragment', GL.FRAGMENT_SHADER],
      ['vertex', GL.VERTEX_SHADER],
    ] as const) {
      const shader = context.latest.shaders.get(type) ?? 0;
      if (outputOf((out) => gl.GetShaderiv(shader, GL.COMPILE_STATUS, out))) continue;
      return new CompileError(stage, logOf(shader, gl.GetShaderiv, gl.GetShaderInfoLog));
    }
    return new CompileError('link', logOf(this.program, gl.GetProgramiv, gl.GetProgramInfoLog));
  }
}
