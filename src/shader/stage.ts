import { errorAt, errorIn } from './diagnostics.ts';
import type { HostUniforms, StagePlan } from './dialects/dialect.ts';
import { Edits } from './glsl/edits.ts';
import { moderniseNames } from './glsl/names.ts';
import { declares, globalsWith, type Outline, outlineOf } from './glsl/outline.ts';
import { generated, nesting, renameWords, type SourceFile, spell, type Token } from './glsl/tokens.ts';
import { zeroVariables } from './glsl/zeroes.ts';
import { preprocess, type Unit } from './preprocess.ts';
import type { Sources } from './sources.ts';

const OUTPUT = 'glisten_FragColor';
const AUTHORS_MAIN = 'glisten_main';
/** Inputs of the fixed pipeline, which a core context lacks. */
const OLD_INPUTS: ReadonlyMap<string, string> = new Map([
  ['gl_TexCoord', 'vec4[1]'],
  ['gl_Color', 'vec4'],
]);
/** Extensions of OpenGL ES and WebGL, whose features desktop GLSL has built in. */
const BUILT_IN_EXTENSION =
  /^GL_(OES_|GOOGLE_|EXT_(shader_texture_lod|frag_depth|draw_buffers)|ARB_shading_language_include)/;

/** One shader, ready for the driver. */
export interface Stage {
  tokens: Token[];
  /** The author's part, and what it declares. */
  body: Token[];
  outline: Outline;
  /** By name, with their types. */
  inputs: Map<string, string>;
  /** The author's word for each name that we changed. */
  renamed: Map<string, string>;
}

/**
 * Every shader is compiled as the newest GLSL that the driver has, whatever its `#version`:
 * each version accepts more than the one before, once its new keywords are out of the way.
 */
export function versionLines(version: number): Token[] {
  const backports = ['GL_ARB_shading_language_420pack', 'GL_ARB_shading_language_packing'];
  const extensions = version < 420 ? backports.map((name) => `#extension ${name} : enable\n`) : [];
  return generated(`#version ${version} core\n${extensions.join('')}`);
}

/** Our own `main` follows the author's text, so a bracket left open would be blamed on ours. */
function checkBrackets(tokens: Token[]): void {
  const open: Token[] = [];
  for (const token of tokens) {
    // Brackets in macros, or in branches that the driver decides, need not balance here.
    if (token.parts?.some((part) => part.text.startsWith('GL_'))) return;
    if (token.parts?.reduce((depth, part) => depth + nesting(part), 0)) return;
    if (token.text === '{') open.push(token);
    else if (token.text === '}' && !open.pop()) return;
  }
  const unclosed = open.at(-1);
  if (unclosed) throw errorAt(unclosed, "syntax error: this '{' is never closed");
}

/** Turns `varying` and `attribute` into `in` and `out`, and takes a repeated uniform once. */
function moderniseDeclarations(tokens: Token[], kind: 'vertex' | 'fragment'): Token[] {
  const edits = new Edits(tokens);
  const seen = new Set<string>();
  for (const { declaration, name } of outlineOf(tokens).globals) {
    const { qualifiers, start, end, typeAt, declarators } = declaration;
    const isVarying = qualifiers.includes('varying') || qualifiers.includes(kind === 'vertex' ? 'out' : 'in');
    if (isVarying) {
      // Stages are matched by name, so a location or `invariant` on one side would only get in the way.
      edits.remove(start, typeAt - 1);
      edits.replace(
        start,
        `${qualifiers.includes('flat') ? 'flat ' : ''}${kind === 'vertex' ? 'out' : 'in'}`,
      );
    }
    if (!isVarying && !qualifiers.includes('uniform')) continue;
    const signature = `${declaration.type} ${name.text}`;
    if (seen.has(signature) && declarators.length === 1) edits.remove(start, end);
    seen.add(signature);
  }
  return edits.apply();
}

function headerOf(unit: Unit, plan: StagePlan, version: number): Token[] {
  const extensions = unit.extensions
    .filter(({ parts = [] }) => !BUILT_IN_EXTENSION.test(parts[0]?.text ?? ''))
    .map((token) => ({ ...token, parts: generated(spell(token.parts ?? []).replace(/require$/, 'enable')) }));
  const defines = Object.entries(plan.defines ?? {}).map(([name, value]) => `#define ${name} ${value}\n`);
  return [...versionLines(version), ...extensions, ...generated(defines.join(''))];
}

export function buildStage(
  kind: 'vertex' | 'fragment',
  plan: StagePlan,
  uniforms: HostUniforms,
  sources: Sources,
): Stage {
  const unit = preprocess(plan.files, plan.defines ?? {}, sources);
  if (unit.errors[0]) throw unit.errors[0];
  checkBrackets(unit.tokens);
  const written = plan.rewrite?.(unit.tokens) ?? unit.tokens;
  const first = outlineOf(written);
  const main = plan.main ?? 'MAIN();';
  if (main.includes('MAIN') && !first.words.has('main')) {
    const { name, tokens } = plan.files.at(-1) as SourceFile;
    const problem = tokens.length === 0 ? 'the file is empty' : 'there is no main() or mainImage() function';
    throw errorIn(name, `${problem}, so there is nothing to draw`);
  }

  const { tokens, renamed } = moderniseNames(written, first);
  const ownOutput = globalsWith(first, 'out').find(({ declaration }) => declaration.type === 'vec4')?.name
    .text;
  const output = ownOutput && !ownOutput.startsWith('gl_') ? ownOutput : OUTPUT;
  const ours = new Map([
    ['main', AUTHORS_MAIN],
    ['gl_FragColor', output],
    ['gl_FragDepthEXT', 'gl_FragDepth'],
    ...[...OLD_INPUTS.keys()].map((name): [string, string] => [name, name.replace('gl_', 'glisten_')]),
  ]);
  for (const [theirs, name] of ours) if (name.startsWith('glisten_')) renamed.set(name, theirs);
  const body = zeroVariables(
    moderniseDeclarations(
      renameWords(singleOutput(tokens), (word) => ours.get(word)),
      kind,
    ),
  );
  const outline = outlineOf(body);

  const hostInputs = [...Object.entries(plan.inputs ?? {}), ...OLD_INPUTS]
    .map(([name, type]): [string, string] => [ours.get(name) ?? name, type])
    .filter(([name]) => kind === 'fragment' && outline.words.has(name) && !declares(outline, name));
  const inputs = new Map(hostInputs);
  for (const { name, declaration } of globalsWith(outline, 'in')) inputs.set(name.text, declaration.type);

  const prelude = hostInputs.map(([name, type]) => `in ${type} ${name};`);
  const ourWords = new Set(`${plan.prelude ?? ''} ${main}`.match(/\w+/g));
  const newNames = new Map([...renamed].map(([name, theirs]) => [theirs, name]));
  for (const [hostName, { type }] of uniforms) {
    const name = newNames.get(hostName) ?? hostName;
    const wanted = outline.words.has(name) || ourWords.has(name);
    if (wanted && !declares(outline, name) && !outline.functions.has(name))
      prelude.push(`uniform ${type} ${name};`);
  }
  const usesOutput = outline.words.has(output) || main.includes('COLOUR');
  const hasOutput = kind === 'fragment' && (usesOutput || globalsWith(outline, 'out').length === 0);
  if (hasOutput && !declares(outline, output)) prelude.push(`layout(location = 0) out vec4 ${output};`);
  const ourMain = `${hasOutput ? 'COLOUR = vec4(0.0);' : ''} ${main}`
    .replaceAll('COLOUR', output)
    .replaceAll('MAIN', AUTHORS_MAIN);

  const whole = [
    headerOf(unit, plan, sources.context.glslVersion),
    generated(`${prelude.join('\n')}\n${plan.prelude ?? ''}`),
    body,
    generated(`void main() {\n  ${ourMain}\n}`),
  ].flat();
  return { tokens: whole, body, outline, inputs, renamed };
}

/** `gl_FragData[0]` is `gl_FragColor`. */
function singleOutput(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  tokens.forEach(({ text }, at) => {
    if (text !== 'gl_FragData' || spell(tokens.slice(at + 1, at + 4)).replaceAll(' ', '') !== '[0]') return;
    edits.replace(at, 'gl_FragColor');
    edits.remove(at + 1, at + 3);
  });
  return edits.apply();
}
