import { errorAt, type SourceError } from './diagnostics.ts';
import { withoutDecidedConditionals } from './glsl/conditionals.ts';
import { Macros, type Truth } from './glsl/macros.ts';
import { COMMENT_INCLUDE, generated, nesting, type SourceFile, spell, type Token } from './glsl/tokens.ts';
import { type Requirement, requirementOf, scopedModule } from './glslify.ts';
import { LYGIA_PATH, type Sources } from './sources.ts';

const MAX_INCLUDE_DEPTH = 64;
const MAX_INCLUDES = 10_000;
const MAX_TOKENS = 1_000_000;
const MAX_BRACKET_DEPTH = 500;

/** One shader's text with its includes pasted in, and without the branches that are known to be dead. */
export interface Unit {
  tokens: Token[];
  /** Its `#extension` lines, which a driver wants before any code. */
  extensions: Token[];
  /** Directives that are not for the driver: `#version`, `#pragma`, `#iChannel0`. */
  remarks: Token[];
  files: SourceFile[];
  /** The first fault. Reading goes on past it, so that the dialect is known and every include is watched. */
  error?: SourceError;
}

/** An open `#if`. */
interface Branch {
  opener: Token;
  /** Whether the text around it is compiled. */
  outer: Truth;
  /** Whether an earlier arm was taken. */
  taken: Truth;
}

const REMARK = /^(version|line|pragma|iChannel\d|iKeyboard|iFirstPersonControls|StrictCompatibility|)$/;

const both = (a: Truth, b: Truth): Truth => (a === false || b === false ? false : a && b);
const not = (a: Truth): Truth => (a === undefined ? undefined : !a);

/** The file that a directive includes, as written, or undefined for any other directive. */
function includedName({ text, parts = [] }: Token): string | undefined {
  const isPragma = text === 'pragma' && parts[0]?.text === 'include';
  if (text !== 'include' && text !== COMMENT_INCLUDE && !isPragma) return undefined;
  const rest = spell(parts.slice(isPragma ? 1 : 0));
  const quoted = /^[:(\s]*(?:"([^"]*)"?|<([^>]*)>|'([^']*)')/.exec(rest);
  return quoted ? (quoted[1] ?? quoted[2] ?? quoted[3]) : rest.replace(/\s\/[/*].*/, '').trim();
}

class Preprocessor {
  readonly unit: Unit = { tokens: [], extensions: [], remarks: [], files: [] };
  private readonly sources: Sources;
  private readonly macros: Macros;
  private readonly chain: SourceFile[] = [];
  /** Files included at top level: true, or undefined if only in a branch that the driver decides. */
  private readonly libraries = new Map<SourceFile, Truth>();
  private live: Truth = true;
  private braces = 0;
  private brackets = 0;
  private includes = 0;

  constructor(sources: Sources, defines: Record<string, string>) {
    this.sources = sources;
    this.macros = new Macros(defines);
  }

  private paste(file: SourceFile, tokens: Token[] = file.tokens): void {
    if (!this.unit.files.includes(file)) this.unit.files.push(file);
    this.chain.push(file);
    const branches: Branch[] = [];
    for (const token of tokens) {
      if (token.kind === 'directive' && this.branch(token, branches)) continue;
      if (this.live === false) continue;
      if (token.kind === 'directive') this.directive(token, file);
      else this.code(token);
    }
    const [open] = branches;
    if (open) {
      this.fail(open.opener, `this #${open.opener.text} has no #endif`);
      this.live = open.outer;
    }
    this.chain.pop();
  }

  private fail(token: Token, message: string): void {
    this.unit.error ??= errorAt(token, message);
  }

  private emit(text: string): void {
    this.unit.tokens.push(...generated(text));
  }

  private code(token: Token): void {
    this.brackets += nesting(token);
    if (this.brackets > MAX_BRACKET_DEPTH) {
      throw errorAt(token, `brackets are nested more than ${MAX_BRACKET_DEPTH} deep. Is one never closed?`);
    }
    if (token.text === '{') this.braces++;
    else if (token.text === '}') this.braces--;
    else if (token.text === '/*') this.fail(token, 'this comment is never closed with */');
    else if (token.kind === 'stray' && this.live) {
      this.fail(token, `the character ${token.text} is not part of GLSL. Remove it, or put it in a comment`);
    }
    this.unit.tokens.push(token);
  }

  /** Follows a conditional directive. The driver gets our verdict, or the condition if we have none. */
  private branch(token: Token, branches: Branch[]): boolean {
    const opens = token.text === 'if' || token.text === 'ifdef' || token.text === 'ifndef';
    if (!opens && token.text !== 'elif' && token.text !== 'else' && token.text !== 'endif') return false;
    if (opens) branches.push({ opener: token, outer: this.live, taken: false });
    const branch = branches.at(-1);
    if (!branch) {
      this.fail(token, `this #${token.text} has no #if before it`);
      return true;
    }
    let passed: Token = { ...token, parts: [] };
    if (token.text === 'endif') {
      this.live = branch.outer;
      branches.pop();
    } else {
      const holds = token.text === 'else' || (branch.taken !== true && this.macros.decide(token));
      if (holds === undefined) passed = token;
      else if (token.text !== 'else') {
        passed = { ...token, text: opens ? 'if' : 'elif', parts: generated(holds ? '1' : '0') };
      }
      this.live = both(branch.outer, both(not(branch.taken), holds));
      branch.taken = not(both(not(branch.taken), not(holds)));
    }
    if (branch.outer !== false) this.unit.tokens.push(passed);
    return true;
  }

  private directive(token: Token, file: SourceFile): void {
    const included = includedName(token);
    const required = requirementOf(token);
    if (included !== undefined) this.include(token, included, file);
    else if (required) this.require(token, required, file);
    else if (token.text === 'extension') this.unit.extensions.push(token);
    else if (REMARK.test(token.text)) this.unit.remarks.push(token);
    else {
      const name = token.parts?.[0]?.text ?? '';
      // Some drivers let a macro be defined twice, and shaders written on them count on it.
      if (token.text === 'define' && this.macros.isDefined(name)) this.emit(`#undef ${name}`);
      if (token.text === 'define' || token.text === 'undef') this.macros.apply(token, this.live === true);
      this.unit.tokens.push(token);
    }
  }

  private include(token: Token, name: string, from: SourceFile): void {
    // glslr's form has no quotes. With them, it may as well be an #include that was commented out.
    const optional = token.text === COMMENT_INCLUDE && /^["<]/.test(token.parts?.[0]?.text ?? '');
    if (optional && from.tokens.some(({ kind, text }) => kind === 'directive' && text === 'include')) return;
    const file = name ? this.sources.include(from, name) : undefined;
    if (!file && !optional) this.missing(token, name);
    if (!file || !this.mayEnter(token, file)) return;
    if (this.braces > 0) this.paste(file);
    else this.pasteOnce(file);
  }

  private require(token: Token, required: Requirement, from: SourceFile): void {
    const file = this.sources.module(from, required.path);
    if (!file) this.fail(token, `cannot find the glslify module "${required.path}". Install it with npm`);
    if (!file || !this.mayEnter(token, file)) return;
    if (!required.name) {
      this.pasteOnce(file);
      return;
    }
    const { tokens, exported } = scopedModule(file, required, `_${this.includes}`);
    if (!exported) this.fail(token, `${file.name} has no "#pragma glslify: export(...)"`);
    this.paste(file, tokens);
    this.emit(`#undef ${required.name}\n#define ${required.name} ${exported}`);
  }

  private mayEnter(token: Token, file: SourceFile): boolean {
    if (++this.includes > MAX_INCLUDES || this.unit.tokens.length > MAX_TOKENS) {
      throw errorAt(
        token,
        `too much is included: the limits are ${MAX_INCLUDES} includes and ${MAX_TOKENS} tokens`,
      );
    }
    if (this.chain.includes(file)) {
      const chain = [...this.chain, file].map((link) => link.name).join(' -> ');
      if (!this.isGuarded(file)) this.fail(token, `include cycle: ${chain}`);
      return false;
    }
    if (this.chain.length < MAX_INCLUDE_DEPTH) return true;
    this.fail(token, `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`);
    return false;
  }

  /** Whether a file's own `#ifndef` guard or `#pragma once` makes a second reading of it empty. */
  private isGuarded({ tokens: [first] }: SourceFile): boolean {
    if (first?.kind !== 'directive') return false;
    if (first.text === 'pragma') return first.parts?.[0]?.text === 'once';
    return first.text === 'ifndef' && this.macros.decide(first) === false;
  }

  pasteOnce(file: SourceFile): void {
    if (this.libraries.get(file)) return;
    const doubtful = this.live === undefined || this.libraries.has(file);
    this.libraries.set(file, this.live);
    const guard = `GLISTEN_INCLUDED_${[...this.libraries.keys()].indexOf(file)}`;
    if (doubtful) this.emit(`#ifndef ${guard}\n#define ${guard}`);
    this.paste(file);
    if (doubtful) this.emit('#endif');
  }

  private missing(token: Token, name: string): void {
    const remedy = LYGIA_PATH.test(name)
      ? 'Run `npm install lygia` beside the shader, or name the folder that holds lygia/ with -I'
      : 'It is sought beside this file, in the working directory, in -I folders and in the bundled includes';
    if (!name) this.fail(token, 'this include names no file');
    else if (this.live) this.fail(token, `cannot find the include "${name}". ${remedy}`);
    else this.unit.tokens.push({ ...token, text: 'error', parts: generated('cannot find this include') });
  }
}

/** Joins `files` into one shader. `defines` are the macros that will stand before it. */
export function preprocess(files: SourceFile[], defines: Record<string, string>, sources: Sources): Unit {
  const preprocessor = new Preprocessor(sources, {
    ...defines,
    __VERSION__: `${sources.context.glslVersion}`,
  });
  for (const file of files) preprocessor.pasteOnce(file);
  return { ...preprocessor.unit, tokens: withoutDecidedConditionals(preprocessor.unit.tokens) };
}
