import type { ProgramUse } from '../protocol/messages.ts';
import type { ActiveUniform, Binding, DriverLog, Pass, Program, TextureRef } from '../protocol/program.ts';
import { bindUniforms, texturesOf } from './bindings.ts';
import { valuesIn } from './buffer-size.ts';
import type { Gpu } from './gpu/gpu.ts';
import { CompileError, Shader } from './gpu/shader.ts';

export interface LinkedPass {
  shader: Shader;
  target?: string;
  bindings: Map<string, Binding>;
  /** Whether it may leave pixels unwritten, which must not keep what an earlier frame put there. */
  sparse: boolean;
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

function linkPass(gpu: Gpu, pass: Pass, textureNames: string[]): LinkedPass {
  const { vertex, fragment, geometry, target } = pass;
  const blend = geometry?.blend && BLENDS[geometry.blend];
  const shader = new Shader(gpu, { vertex, fragment, geometry, blend });
  const sparse = geometry !== undefined || /\bdiscard\b/.test(fragment);
  return { shader, target, sparse, bindings: bindUniforms(pass, shader.uniforms, textureNames) };
}

function readsEarlierFrames(passes: LinkedPass[], buffers: Program['buffers']): boolean {
  const drawn = new Set<string | undefined>();
  return passes.some(({ bindings, target }) => {
    const reads = [...bindings.values()].some((binding) => {
      if (binding.kind !== 'texture') return binding.kind === 'images';
      const { texture } = binding;
      if (texture.kind !== 'buffer') return texture.kind === 'self';
      return !drawn.has(texture.name) && !buffers[texture.name]?.transient;
    });
    drawn.add(target);
    return reads;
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
  for (const { shader } of passes) shader.destroy();
}

/** `textureNames` are those given with --texture. */
export function linkProgram(gpu: Gpu, program: Program, textureNames: string[]): LinkedProgram | DriverLog {
  const passes: LinkedPass[] = [];
  try {
    for (const pass of program.passes) passes.push(linkPass(gpu, pass, textureNames));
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
