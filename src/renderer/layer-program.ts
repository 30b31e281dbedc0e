import { valuesIn } from '../protocol/buffer-size.ts';
import type { ProgramUse } from '../protocol/messages.ts';
import type {
  ActiveUniform,
  DriverLog,
  Pass,
  Program,
  TextureRef,
  UniformBinding,
} from '../protocol/program.ts';
import { bindUniforms, texturesOf } from './bindings.ts';
import type { Gpu } from './gpu/gpu.ts';
import { CompileError, Shader } from './gpu/shader.ts';

export interface LinkedPass {
  shader: Shader;
  target?: string;
  bindings: Map<string, UniformBinding>;
  /** Whether it may leave pixels unwritten, which must not keep what an earlier frame put there. */
  sparse: boolean;
  /** Whether they keep what its buffer held after all, because the buffer `retains` them. */
  retains: boolean;
}

/** One version of a layer, compiled. */
export interface LinkedProgram {
  passes: LinkedPass[];
  buffers: Program['buffers'];
  /** Every texture that it samples or measures. */
  textures: TextureRef[];
  use: ProgramUse;
}

const BLENDS = {
  over: { src: 'src alpha', dst: 'one minus src alpha' },
  add: { src: 'src alpha', dst: 'one' },
} as const;

function compile(gpu: Gpu, { vertex, fragment, geometry }: Pass, shaders: Map<string, Shader>): Shader {
  // Passes often differ only in their uniforms.
  const key = vertex + fragment + JSON.stringify(geometry);
  const blend = geometry?.blend && BLENDS[geometry.blend];
  const shader = shaders.get(key) ?? new Shader(gpu, { vertex, fragment, geometry, blend });
  shaders.set(key, shader);
  return shader;
}

function linkPass(shader: Shader, pass: Pass, { buffers }: Program, textureNames: string[]): LinkedPass {
  const { fragment, geometry, target } = pass;
  const sparse = geometry !== undefined || /\bdiscard\b/.test(fragment);
  const retains = sparse && !geometry && target !== undefined && buffers[target]?.retains === true;
  return { shader, target, sparse, retains, bindings: bindUniforms(pass, shader.uniforms, textureNames) };
}

function readsEarlierFrames(passes: LinkedPass[], buffers: Program['buffers']): boolean {
  const drawn = new Set<string | undefined>();
  return passes.some(({ bindings, target, retains }) => {
    const reads = [...bindings.values()].some((binding) => {
      if (binding.kind !== 'texture') return binding.kind === 'images';
      return texturesOf(binding).some((texture) =>
        texture.kind === 'buffer'
          ? !drawn.has(texture.name) && !buffers[texture.name]?.transient
          : texture.kind === 'self',
      );
    });
    drawn.add(target);
    return reads || retains;
  });
}

function engineUniforms(passes: LinkedPass[], buffers: Program['buffers']): ActiveUniform[] {
  const found = new Map<string, ActiveUniform>();
  for (const { shader, bindings } of passes) {
    for (const { name, scalar, components, length, initial } of shader.uniforms.values) {
      // A driver may cut an array short after the last element that a pass reads.
      if (bindings.has(name) || (found.get(name)?.length ?? 0) >= length) continue;
      found.set(name, { name, scalar, components, length, initial });
    }
  }
  // An input may size a buffer although no shader reads it.
  for (const name of Object.values(buffers).flatMap(({ width, height }) =>
    [width, height].flatMap(valuesIn),
  )) {
    if (!found.has(name)) found.set(name, { name, scalar: 'float', components: 1, length: 1, initial: [0] });
  }
  return [...found.values()];
}

export function destroyProgram({ passes }: Pick<LinkedProgram, 'passes'>): void {
  for (const shader of new Set(passes.map((pass) => pass.shader))) shader.destroy();
}

/** `textureNames` are those given with --texture. */
export function linkProgram(gpu: Gpu, program: Program, textureNames: string[]): LinkedProgram | DriverLog {
  const passes: LinkedPass[] = [];
  const shaders = new Map<string, Shader>();
  try {
    for (const pass of program.passes)
      passes.push(linkPass(compile(gpu, pass, shaders), pass, program, textureNames));
  } catch (error) {
    destroyProgram({ passes });
    if (!(error instanceof CompileError)) throw error;
    return { pass: passes.length, stage: error.stage, log: error.message };
  }
  const textures = passes.flatMap(({ bindings }) => [...bindings.values()].flatMap(texturesOf));
  const use: ProgramUse = {
    uniforms: engineUniforms(passes, program.buffers),
    textures: [...new Set(textures.flatMap((ref) => (ref.kind === 'named' ? [ref.name] : [])))],
    feedback: readsEarlierFrames(passes, program.buffers),
  };
  return { passes, buffers: program.buffers, textures, use };
}
