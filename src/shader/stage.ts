import { RENAMED } from '../protocol/program.ts';
import { errorAt } from './diagnostics.ts';
import type { HostUniforms, StagePlan } from './dialects/dialect.ts';
import { backportInitialisers, backportPacking } from './glsl/backports.ts';
import { moderniseDeclarations, type StageKind, withoutFragData } from './glsl/declarations.ts';
import { suitMesa } from './glsl/mesa-macros.ts';
import { moderniseNames } from './glsl/names.ts';
import { declares, globalsWith, type Outline, outlineOf } from './glsl/outline.ts';
import { keepBuiltIns } from './glsl/overloads.ts';
import { multiplySmallPowers } from './glsl/powers.ts';
import { RELAXED_VERSION, relax } from './glsl/relaxations.ts';
import { unhideFunctions } from './glsl/shadows.ts';
import { mendSlips } from './glsl/slips.ts';
import { generated, nesting, renameWords, type SourceFile, type Token } from './glsl/tokens.ts';
import { zeroVariables } from './glsl/zeroes.ts';
import { preprocess } from './preprocess.ts';
import type { Sources } from './sources.ts';
import { stageHeader } from './stage-header.ts';
import { refuseMissingMain, refuseUnsupported } from './unsupported.ts';

const FRAG_COLOR = `${RENAMED}gl_FragColor`;
const OLD_INPUTS = { [`${RENAMED}gl_TexCoord`]: 'vec4[1]', [`${RENAMED}gl_Color`]: 'vec4' };

/** By name, with their types. */
export type Varyings = ReadonlyMap<string, string>;

/** One shader, ready for the driver. */
export interface ShaderStage {
  tokens: Token[];
  /** The author's part, and what it declares. */
  body: Token[];
  outline: Outline;
  varyings: Varyings;
}

/** Our own `main` follows the author's text, so a brace left open would be blamed on ours. */
function checkBraces(tokens: Token[]): void {
  const open: Token[] = [];
  for (const token of tokens) {
    // Braces in macros, or in branches that the driver decides, need not balance here.
    if (token.parts?.some((part) => part.text.startsWith('GL_'))) return;
    const braces = token.parts?.filter(({ text }) => text === '{' || text === '}');
    if (braces?.reduce((depth, brace) => depth + nesting(brace), 0)) return;
    if (token.text === '{') open.push(token);
    else if (token.text === '}' && !open.pop()) return;
  }
  const unclosed = open.at(-1);
  if (unclosed) throw errorAt(unclosed, "syntax error: this '{' is never closed");
}

/** The author's text in today's GLSL, the functions that it then needs before it, and statements to begin with. */
interface Modernised {
  body: Token[];
  helpers: string;
  start: string;
}

/** Only what a core context cannot do without. */
function moderniseStrictly(
  written: Token[],
  outline: Outline,
  kind: StageKind,
  hostNames: string[],
): Modernised {
  const tokens = moderniseDeclarations(moderniseNames(withoutFragData(written), outline, hostNames), kind);
  return { body: tokens, helpers: '', start: '' };
}

function modernise(
  written: Token[],
  outline: Outline,
  kind: StageKind,
  hostNames: string[],
  version: number,
): Modernised {
  const packing = backportPacking(
    version < RELAXED_VERSION ? backportInitialisers(written) : written,
    outline,
    version,
  );
  const named = moderniseNames(withoutFragData(mendSlips(packing.tokens)), outline, hostNames);
  const zeroes = zeroVariables(moderniseDeclarations(unhideFunctions(named, outline, hostNames), kind));
  const overloads = keepBuiltIns(zeroes.tokens);
  const powers = multiplySmallPowers(relax(overloads.tokens, hostNames, version));
  const helpers = packing.prelude + overloads.prelude + powers.prelude;
  return { body: suitMesa(powers.tokens, outline.macros), helpers, start: zeroes.start };
}

function isLeftToUs(name: string, outline: Outline): boolean {
  return !declares(outline, name) && !outline.functions.has(name);
}

/** Declarations of the host's uniforms that the text uses and does not declare. */
function uniformLines(uniforms: HostUniforms, body: Token[], outline: Outline): string[] {
  const called = new Set(body.filter((_, at) => body[at + 1]?.text === '(').map(({ text }) => text));
  return [...uniforms].flatMap(([hostName, { type }]) => {
    const name = [RENAMED + hostName, hostName].find((word) => outline.words.has(word) && !called.has(word));
    return name && isLeftToUs(name, outline) ? `uniform ${type} ${name};` : [];
  });
}

/** The varyings that we declare: those that the host offers and the text uses, and any in `read`. */
function hostVaryings(plan: StagePlan, outline: Outline, read: Varyings): Varyings {
  const offered = Object.entries({ ...plan.varyings, ...OLD_INPUTS });
  const used = offered.filter(([name]) => outline.words.has(name) || plan.prelude?.includes(name));
  return new Map([...used, ...read].filter(([name]) => isLeftToUs(name, outline)));
}

/** The variable that takes a fragment's colour: the author's own, or else `gl_FragColor`. */
function outputOf(outline: Outline): string | undefined {
  const outputs = globalsWith(outline, 'out');
  if (outputs.length === 0) return FRAG_COLOR;
  return outputs.find(({ declaration }) => declaration.type === 'vec4')?.name.text;
}

/** Whether a macro is itself the entry point. One that wraps it, as to add antialiasing, leaves a function of its name. */
function isEntryMacro(word: string, body: Token[]): boolean {
  if (!/main|transition/.test(word)) return false;
  const last = body.findLastIndex(({ text, parts }) => text === 'define' && parts?.[0]?.text === word);
  const earlier = body.slice(0, last + 1).flatMap((token) => token.parts?.slice(1) ?? token);
  return !earlier.some(({ text }) => text === word);
}

/** `read` are the varyings that the next stage reads, which a vertex shader must at least declare. */
export function buildStage(
  kind: StageKind,
  plan: StagePlan,
  uniforms: HostUniforms,
  sources: Sources,
  lenient: boolean,
  read: Varyings = new Map(),
): ShaderStage {
  const { glslVersion } = sources.context;
  const { files, defines = {}, prelude = '', main = 'MAIN();' } = plan;
  const unit = preprocess(files, defines, sources);
  if (unit.error) throw unit.error;
  const written = plan.rewrite?.(unit.tokens) ?? unit.tokens;
  const asWritten = outlineOf(written);
  if (kind === 'fragment') refuseUnsupported(asWritten);
  checkBraces(written);
  if (main.includes('MAIN')) refuseMissingMain(files.at(-1) as SourceFile, asWritten);

  const { body, helpers, start } = (lenient ? modernise : moderniseStrictly)(
    written,
    asWritten,
    kind,
    [...uniforms.keys()],
    glslVersion,
  );
  const outline = outlineOf(body);
  const ours = hostVaryings(plan, outline, read);
  const output = kind === 'fragment' ? outputOf(outline) : undefined;
  const lines = [
    ...[...ours].map(([name, type]) => `${kind === 'vertex' ? 'out' : 'in'} ${type} ${name};`),
    ...(output && isLeftToUs(output, outline) ? [`layout(location = 0) out vec4 ${output};`] : []),
    prelude,
    helpers,
    // These come after our functions, since one may be named like a built-in that those call.
    ...uniformLines(uniforms, body, outline),
  ];
  const calls = `${output ? 'COLOUR = vec4(0.0);' : ''} ${main}`
    .replaceAll('MAIN', `${RENAMED}main`)
    .replaceAll('COLOUR', output ?? '');
  // The author's macros would hold in our `main` too.
  const captured = [...new Set(calls.match(/\w+/g))].filter(
    (word) => outline.macros.has(word) && !isEntryMacro(word, body),
  );
  const tokens = [
    ...stageHeader(glslVersion, unit.extensions, defines),
    ...generated(lines.join('\n')),
    ...(output === FRAG_COLOR
      ? body
      : renameWords(body, (word) => (word === FRAG_COLOR ? output : undefined))),
    ...generated(captured.map((word) => `#undef ${word}\n`).join('')),
    ...generated(`void main() {\n  ${start}${calls}\n}`),
  ];
  const declared = globalsWith(outline, 'in').map(
    ({ name, declaration }) => [name.text, declaration.type] as const,
  );
  return { tokens, body, outline, varyings: new Map([...ours, ...declared]) };
}
