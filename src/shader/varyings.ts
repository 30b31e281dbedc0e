import { generated, type Token } from './glsl/tokens.ts';
import { stageHeader } from './stage-header.ts';

/** The size of the pass, for the vertex shaders that we write. */
export const SIZE_UNIFORM = 'glisten_size';

/** The corner of one triangle that covers the picture, with the picture from 0 to 1. */
const CORNER = 'vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0';

/** What hosts put in a varying, told from its name. The first match wins. */
const MEANINGS: readonly [RegExp, string][] = [
  [
    /^surfacePosition$/,
    `vec4((glisten_uv - 0.5) * vec2(${SIZE_UNIFORM}.x / ${SIZE_UNIFORM}.y, 1.0), 0.0, 1.0)`,
  ],
  [/colou?r/i, 'vec4(1.0)'],
  [/normal$/i, 'vec4(0.0, 0.0, 1.0, 0.0)'],
  [/pos(ition)?$/i, 'gl_Position'],
  [/^(v_?)?fragCoord$/i, `vec4(glisten_uv * ${SIZE_UNIFORM}.xy, 0.0, 1.0)`],
  [/./, 'vec4(glisten_uv, 0.0, 1.0)'],
];

/** A vertex shader that covers the picture and fills these inputs, given by name and type. */
export function coveringVertexShader(inputs: ReadonlyMap<string, string>, glslVersion: number): Token[] {
  const filled = [...inputs].filter(([, type]) => /^(float|vec[234])(\[1\])?$/.test(type));
  const assignments = filled.map(([name, type]) => {
    const value = MEANINGS.find(([pattern]) => pattern.test(name))?.[1];
    return `  ${name} = ${type}(${value});\n`;
  });
  const code = generated(`uniform vec3 ${SIZE_UNIFORM};
${filled.map(([name, type]) => `out ${type} ${name};\n`).join('')}void main() {
  vec2 glisten_uv = ${CORNER};
  gl_Position = vec4(glisten_uv * 2.0 - 1.0, 0.0, 1.0);
${assignments.join('')}}`);
  return [...stageHeader(glslVersion), ...code];
}
