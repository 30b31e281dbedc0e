import type { PanelUniform } from '../../src/panel/types.ts';
import type { ActiveUniform } from '../../src/protocol/program.ts';
import type { UniformSpec } from '../../src/shader/types.ts';

/** A float or a vector, unless `shape` says otherwise. */
export function userUniform(
  name: string,
  initial: number[],
  spec: UniformSpec = {},
  shape: Partial<ActiveUniform> = {},
): PanelUniform {
  const uniform = {
    name,
    scalar: 'float' as const,
    components: initial.length,
    length: 1,
    initial,
    ...shape,
  };
  return { layer: 'a.glsl', address: 'layers/a', uniform, spec, value: initial };
}
