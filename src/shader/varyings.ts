import { declarationAt } from './glsl/outline.ts';
import { closing, generated, spell, type Token } from './glsl/tokens.ts';
import type { ShaderStage } from './stage.ts';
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

const FILLED_TYPE = /^(float|vec[234])(\[1\])?$/;

function assignment(name: string, type: string, block = ''): string {
  const value = MEANINGS.find(([pattern]) => pattern.test(name))?.[1];
  return FILLED_TYPE.test(type) ? `  ${block}${name} = ${type}(${value});\n` : '';
}

/** For each `in Block { ... }`, the output that matches it and the statements that fill that. */
function blocksFor(tokens: Token[]): [declaration: string, statements: string][] {
  return tokens.flatMap(({ text }, at): [string, string][] => {
    if (text !== 'in' || tokens[at + 2]?.text !== '{') return [];
    const instance = `glisten_block${at}`;
    let statements = '';
    for (let field = declarationAt(tokens, at + 3); field; field = declarationAt(tokens, field.end + 1)) {
      const plain = field.declarators.filter(
        (declarator) => !field?.typeIsArray && declarator.end === declarator.at + 1,
      );
      for (const { name } of plain) statements += assignment(name.text, field.type, `${instance}.`);
    }
    const members = tokens.slice(at + 1, closing(tokens, at + 2) + 1).filter((token) => token.text !== 'in');
    return [[`out ${spell(members)} ${instance};\n`, statements]];
  });
}

/** A vertex shader that covers the picture and fills the inputs of a fragment shader. */
export function coveringVertexShader({ varyings, body }: ShaderStage, glslVersion: number): Token[] {
  const filled = [...varyings].filter(([, type]) => FILLED_TYPE.test(type));
  const outputs = [
    ...filled.map(([name, type]) => [`out ${type} ${name};\n`, assignment(name, type)]),
    ...blocksFor(body),
  ];
  const code = generated(`uniform vec3 ${SIZE_UNIFORM};
${outputs.map(([declaration]) => declaration).join('')}void main() {
  vec2 glisten_uv = ${CORNER};
  gl_Position = vec4(glisten_uv * 2.0 - 1.0, 0.0, 1.0);
${outputs.map(([, statements]) => statements).join('')}}`);
  return [...stageHeader(glslVersion), ...code];
}
