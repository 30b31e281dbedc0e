import { errorAt } from './diagnostics.ts';
import type { HostUniforms, StagePlan } from './dialects/dialect.ts';
import { moderniseDeclarations, type StageKind, withoutFragData } from './glsl/declarations.ts';
import { moderniseNames, newNameOf, type Renaming } from './glsl/names.ts';
import { declares, globalsWith, type Outline, outlineOf } from './glsl/outline.ts';
import { keepBuiltIns } from './glsl/overloads.ts';
import { RELAXED_VERSION, relax } from './glsl/relaxations.ts';
import { generated, nesting, renameWords, type SourceFile, spell, type Token } from './glsl/tokens.ts';
import { zeroVariables } from './glsl/zeroes.ts';
import { preprocess, type Unit } from './preprocess.ts';
import type { Sources } from './sources.ts';
import { refuseMissingMain, refuseUnsupported } from './unsupported.ts';

const OUTPUT = 'glisten_FragColor';
const AUTHORS_MAIN = 'glisten_main';
/** Inputs of the fixed pipeline, which a core context lacks. */
const OLD_INPUTS: ReadonlyMap<string, string> = new Map([
  ['glisten_TexCoord', 'vec4[1]'],
  ['glisten_Color', 'vec4'],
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
  const extensions =
    version < RELAXED_VERSION ? backports.map((name) => `#extension ${name} : enable\n`) : [];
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

function headerOf(unit: Unit, plan: StagePlan, version: number): Token[] {
  const extensions = unit.extensions
    .filter(({ parts = [] }) => !BUILT_IN_EXTENSION.test(parts[0]?.text ?? ''))
    .map((token) => ({ ...token, parts: generated(spell(token.parts ?? []).replace(/require$/, 'enable')) }));
  const defines = Object.entries(plan.defines ?? {}).map(([name, value]) => `#define ${name} ${value}\n`);
  return [...versionLines(version), ...extensions, ...generated(defines.join(''))];
}

/** The author's text in today's GLSL, with its `main` renamed so that ours can call it. */
function modernise(written: Token[], outline: Outline, kind: StageKind): Renaming & { output: string } {
  const { tokens, renamed } = moderniseNames(written, outline);
  const own = globalsWith(outline, 'out').find(({ declaration }) => declaration.type === 'vec4')?.name.text;
  const ownName = own && (newNameOf(own, renamed) ?? own);
  const output = ownName && !ownName.startsWith('gl_') ? ownName : OUTPUT;
  const ours = new Map([
    ['main', AUTHORS_MAIN],
    ['gl_FragColor', output],
    ['gl_FragDepthEXT', 'gl_FragDepth'],
    ['gl_TexCoord', 'glisten_TexCoord'],
    ['gl_Color', 'glisten_Color'],
  ]);
  for (const [theirs, name] of ours) if (name.startsWith('glisten_')) renamed.set(name, theirs);
  const withOurNames = renameWords(withoutFragData(tokens), (word) => ours.get(word));
  return { tokens: zeroVariables(moderniseDeclarations(withOurNames, kind)), renamed, output };
}

/** `read` are the varyings that the next stage reads, which a vertex shader must at least declare. */
export function buildStage(
  kind: StageKind,
  plan: StagePlan,
  uniforms: HostUniforms,
  sources: Sources,
  read: ReadonlyMap<string, string> = new Map(),
): Stage {
  const unit = preprocess(plan.files, plan.defines ?? {}, sources);
  if (unit.errors[0]) throw unit.errors[0];
  const written = plan.rewrite?.(unit.tokens) ?? unit.tokens;
  const asWritten = outlineOf(written);
  const main = plan.main ?? 'MAIN();';
  if (kind === 'fragment') refuseUnsupported(written, asWritten);
  checkBrackets(written);
  if (main.includes('MAIN')) refuseMissingMain(plan.files.at(-1) as SourceFile, asWritten);

  const { tokens: modern, renamed, output } = modernise(written, asWritten, kind);
  const overloaded = keepBuiltIns(modern);
  const body = relax(overloaded.tokens, uniforms.keys(), sources.context.glslVersion);
  const outline = outlineOf(body);
  const isLeftToUs = (name: string): boolean => !declares(outline, name) && !outline.functions.has(name);

  const offered = [...Object.entries(plan.inputs ?? {}), ...OLD_INPUTS].filter(
    ([name]) => outline.words.has(name) || plan.prelude?.includes(name),
  );
  const varyings = new Map([...offered, ...read].filter(([name]) => isLeftToUs(name)));
  const hostLines = [...varyings].map(
    ([name, type]) => `${kind === 'vertex' ? 'out' : 'in'} ${type} ${name};`,
  );
  for (const { name, declaration } of globalsWith(outline, 'in')) varyings.set(name.text, declaration.type);

  const uniformLines = [...uniforms].flatMap(([hostName, { type }]) => {
    const name = newNameOf(hostName, renamed) ?? hostName;
    return outline.words.has(name) && isLeftToUs(name) ? `uniform ${type} ${name};` : [];
  });
  const usesOutput = outline.words.has(output) || main.includes('COLOUR');
  const hasOutput = kind === 'fragment' && (usesOutput || globalsWith(outline, 'out').length === 0);
  if (hasOutput && isLeftToUs(output)) hostLines.push(`layout(location = 0) out vec4 ${output};`);
  const ourMain = `${hasOutput ? 'COLOUR = vec4(0.0);' : ''} ${main}`
    .replaceAll('MAIN', AUTHORS_MAIN)
    .replaceAll('COLOUR', output);

  const tokens = [
    ...headerOf(unit, plan, sources.context.glslVersion),
    // The uniforms come after our functions, since one may be named like a built-in that they call.
    ...generated([...hostLines, plan.prelude ?? '', overloaded.prelude, ...uniformLines].join('\n')),
    ...body,
    ...generated(`void main() {\n  ${ourMain}\n}`),
  ];
  return { tokens, body, outline, inputs: varyings, renamed };
}
