import type { Pass, SampledRef, TextureRef, UniformBinding } from '../protocol/program.ts';
import type { Uniforms } from './gpu/uniforms.ts';

const SIZE_SUFFIX = '_resolution';

/** Textures whose size a shader may ask for without sampling them. */
const ALWAYS_THERE: string[] = ['prev_layer', 'backbuffer', 'video', 'sony', 'spectrum', 'samples'];

/**
 * What the renderer fills each uniform of a pass with: the dialect's own binding, or else the rule
 * for its name. A uniform that is left out gets its value from the engine.
 */
export function bindUniforms(
  pass: Pass,
  uniforms: Uniforms,
  textureNames: string[],
): Map<string, UniformBinding> {
  const given = new Map(Object.entries(pass.bindings));
  const bindings = new Map<string, UniformBinding>();
  for (const { name } of uniforms.units) {
    bindings.set(name, given.get(name) ?? { kind: 'texture', texture: { kind: 'named', name } });
  }

  const textureCalled = (name: string): SampledRef | undefined => {
    const binding = bindings.get(name) ?? given.get(name);
    if (binding?.kind === 'texture') return binding.texture;
    return ALWAYS_THERE.includes(name) || textureNames.includes(name) ? { kind: 'named', name } : undefined;
  };
  const sizeCalled = (name: string): UniformBinding | undefined => {
    if (name === 'resolution') return { kind: 'size', of: ['pass'] };
    const texture = name.endsWith(SIZE_SUFFIX)
      ? textureCalled(name.slice(0, -SIZE_SUFFIX.length))
      : undefined;
    return texture && { kind: 'size', of: [texture] };
  };
  for (const { name } of uniforms.values) {
    const binding = given.get(name) ?? sizeCalled(name);
    if (binding && binding.kind !== 'input') bindings.set(name, binding);
  }
  return bindings;
}

/** The textures that a binding samples or measures. */
export function texturesOf(binding: UniformBinding): TextureRef[] {
  if (binding.kind === 'video') return [binding.of];
  const refs = binding.kind === 'texture' ? [binding.texture] : binding.kind === 'size' ? binding.of : [];
  return refs.flatMap((ref) => (ref === 'pass' ? [] : 'of' in ref ? ref.of : ref));
}
