import type { BufferSpec } from '../../protocol/program.ts';
import { Edits } from '../glsl/edits.ts';
import { functionsOf } from '../glsl/functions.ts';
import { declarationAt, declares, globalsWith, outlineOf } from '../glsl/outline.ts';
import { generated, renameWords, type Token } from '../glsl/tokens.ts';
import {
  builtInPass,
  type Dialect,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  LINEAR_CLAMP,
  opaquePass,
  PASS_SIZE,
  type PassPlan,
  type Sketch,
  type StagePlan,
  sampler2D,
  WEBGL_DEFINES,
} from './dialect.ts';
import { LIBRARY } from './twigl-library.ts';

const FLOAT: BufferSpec = { format: 'RGBA32F' };
const OUTPUTS = ['o', 'o0', 'o1'];

const read = (name: string): ReturnType<typeof sampler2D> =>
  sampler2D({ kind: 'buffer', name }, LINEAR_CLAMP);

const UNIFORMS: HostUniforms = hostUniforms({
  r: { type: 'vec2', binding: PASS_SIZE },
  m: { type: 'vec2', signal: 'mouse' },
  t: { type: 'float', signal: 'time' },
  f: { type: 'float', signal: 'frameCount' },
  s: { type: 'float' },
  b: read('b0'),
  b0: read('b0'),
  b1: read('b1'),
});

/** The shortest form is the inside of `main` alone. */
function isBareBody({ unit: { tokens }, outline }: Sketch): boolean {
  const hasFunctions = functionsOf(tokens).some(({ returns, body }) => body && returns !== 'else');
  const paints = tokens.some(({ text }) => text === 'gl_FragColor' || OUTPUTS.includes(text));
  return paints && !hasFunctions && !outline.words.has('main');
}

/** Whether a name is used, and is nowhere declared, in any scope. */
function isFree({ unit: { tokens }, outline }: Sketch, name: string): boolean {
  const uses = tokens.some(({ text }, at) => text === name && tokens[at - 1]?.text !== '.');
  const declaresIt = (token: Token, at: number): boolean =>
    token.kind === 'word' &&
    !/^(return|else)$/.test(token.text) &&
    (tokens[at + 1]?.text === name ||
      declarationAt(tokens, at)?.declarators.some((each) => each.name.text === name) === true);
  return uses && !outline.macros.has(name) && !tokens.some(declaresIt);
}

/** Makes the outputs plain variables, since a pass has only one. */
function withoutOutputs(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  for (const { name, declaration } of globalsWith(outlineOf(tokens), 'out')) {
    if (OUTPUTS.includes(name.text)) edits.remove(declaration.start, declaration.typeAt - 1);
  }
  return edits.apply();
}

function stageOf(sketch: Sketch): StagePlan {
  const { file, outline } = sketch;
  const isBare = isBareBody(sketch);
  const isOurs = (name: string): boolean =>
    !outline.macros.has(name) && (isBare || !(outline.functions.has(name) || declares(outline, name)));
  const wanted = [...outline.words.keys()].filter(isOurs);
  const prelude = [
    ...OUTPUTS.filter(isOurs).map((name) => `vec4 ${name} = vec4(0.0);`),
    ...(isOurs('FC') ? ['#define FC gl_FragCoord'] : []),
    ...LIBRARY.flatMap(([names, code]) => (wanted.some((word) => names.test(word)) ? code : [])),
  ];
  // The sound's loudness is one of Glisten's own uniforms.
  const hearsSound =
    isFree(sketch, 's') || globalsWith(outline, 'uniform').some(({ name }) => name.text === 's');
  const rewrite = (tokens: Token[]): Token[] => {
    const heard = renameWords(tokens, (word, _next, previous) =>
      hearsSound && word === 's' && previous?.text !== '.' ? 'level' : undefined,
    );
    return isBare ? [...generated('void main() {\n'), ...heard, ...generated('\n}')] : withoutOutputs(heard);
  };
  return { files: [file], defines: WEBGL_DEFINES, prelude: `${prelude.join('\n')}\n`, rewrite };
}

/** twigl's short forms: geek, geeker and geekest. Its classic form is a Sandbox shader. */
export const twigl: Dialect = {
  name: 'twigl',

  recognises(sketch: Sketch): boolean {
    const { outline } = sketch;
    const declared = globalsWith(outline, 'uniform');
    if (!outline.functions.has('main')) return isBareBody(sketch);
    if (declared.length === 0) return ['r', 'FC', 'o', 'o0'].some((name) => isFree(sketch, name));
    const isTwigls = declared.every(
      ({ name, declaration, assignment }) =>
        UNIFORMS.get(name.text)?.type === declaration.type && assignment === undefined,
    );
    return (
      isTwigls &&
      declares(outline, 'r') &&
      ['precision', 'gl_FragCoord'].every((word) => outline.words.has(word))
    );
  },

  plan(sketch: Sketch): LayerPlan {
    const { words } = sketch.outline;
    const stage = stageOf(sketch);
    const uniforms = new Map([...UNIFORMS, ['level', { type: 'float' }]]);
    const pass = (output: string | undefined, target?: string): PassPlan => {
      const main = `MAIN(); ${output ? `COLOUR = ${output};` : ''} ${target ? '' : 'COLOUR[3] = 1.0;'}`;
      return { fragment: { ...stage, main }, uniforms, target };
    };
    const ownOutput =
      words.has('gl_FragColor') ||
      globalsWith(sketch.outline, 'out').some(({ name }) => !OUTPUTS.includes(name.text));
    const output = ownOutput
      ? undefined
      : words.has('o0') && words.has('o1')
        ? 'o0'
        : OUTPUTS.find((name) => words.has(name));
    const readsBack = [...words.keys()].some((word) => /^(texture|texelFetch)/.test(word));
    if (!readsBack) return { passes: [pass(output)] };
    if (output !== 'o0') return { passes: [pass(output, 'b0'), opaquePass('b0')], buffers: { b0: FLOAT } };
    // Both outputs are made from the last frame, so the second waits aside until the first is drawn.
    const keep = builtInPass('gl_FragColor = texture(next, uv);', { next: read('next') }, 'b1');
    return {
      passes: [pass('o1', 'next'), pass('o0', 'b0'), keep, opaquePass('b0')],
      buffers: { b0: FLOAT, b1: FLOAT, next: FLOAT },
    };
  },
};
