import { Edits } from './edits.ts';
import { type Declaration, type Declarator, declarationAt } from './outline.ts';
import { closing, nesting, renameWords, spell, type Token } from './tokens.ts';

const BASIC_TYPE = /^(float|int|uint|bool|[biu]?vec[234]|mat[234](x[234])?)$/;
const PRECISION = /^(highp|mediump|lowp)$/;
const MAX_ARRAY_LENGTH = 64;

/** Writes the zero of a type: of GLSL's own, and of the author's structs and aliases as they are met. */
class Zeroes {
  private readonly ofType = new Map<string, string>();
  /** A macro with a struct's name would take the call of its constructor. */
  private readonly macros = new Set<string>();

  /** The zero of one element, for an array. */
  element({ type }: Declaration): string | undefined {
    return BASIC_TYPE.test(type) ? `${type}(0)` : this.ofType.get(type);
  }

  /** Undefined too for an array whose length is not a small number. */
  of(declaration: Declaration, { at, end }: Declarator, tokens: Token[]): string | undefined {
    const zero = this.element(declaration);
    if (!zero || declaration.typeIsArray) return undefined;
    if (end === at + 1) return zero;
    const length = end === at + 4 ? Number(tokens[at + 2]?.text) : 0;
    if (!Number.isInteger(length) || length < 1 || length > MAX_ARRAY_LENGTH) return undefined;
    return `${declaration.type}[${length}](${Array(length).fill(zero).join(',')})`;
  }

  /** Takes `#define V vec3`. */
  learnAlias([name, type, more]: Token[]): void {
    this.macros.add(name?.text ?? '');
    this.ofType.delete(name?.text ?? '');
    if (name && type && !more && BASIC_TYPE.test(type.text)) this.ofType.set(name.text, `${name.text}(0)`);
  }

  learnStruct(name: string, open: number, close: number, tokens: Token[]): void {
    this.ofType.delete(name);
    const fields: (string | undefined)[] = [];
    for (let at = open + 1; at < close; at++) {
      const declaration = declarationAt(tokens, at);
      if (!declaration) return;
      for (const field of declaration.declarators) fields.push(this.of(declaration, field, tokens));
      at = declaration.end;
    }
    const zero = `${name}(${fields.join(',')})`;
    if (fields.every(Boolean) && !this.macros.has(name) && zero.length < 2000) this.ofType.set(name, zero);
  }
}

/** Sees through `#define S struct`, so that fields are not taken for variables. */
function withStructKeywords(tokens: Token[]): Token[] {
  const aliases = new Set<string>();
  return tokens.map((token) => {
    const [name, ...body] = token.parts ?? [];
    if (name && /^(define|undef)$/.test(token.text))
      aliases[spell(body) === 'struct' ? 'add' : 'delete'](name.text);
    return token.kind === 'word' && aliases.has(token.text) ? { ...token, text: 'struct' } : token;
  });
}

/** A struct needs a name for its zero to be written. */
function withStructNames(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  tokens.forEach(({ text }, at) => {
    if (text === '{' && tokens[at - 1]?.text === 'struct') edits.insertBefore(at, `glisten_struct${at}`);
  });
  return edits.apply();
}

/** A loop that empties an array of one dimension. */
function emptying(declaration: Declaration, declarator: Declarator, zeroes: Zeroes, tokens: Token[]): string {
  const { name, at, end } = declarator;
  const zero = zeroes.element(declaration);
  const isList = declaration.typeIsArray ? end === at + 1 : closing(tokens, at + 1) === end - 1;
  const loop = `for (int glisten_at = 0; glisten_at < ${name.text}.length(); glisten_at++)`;
  return zero && isList ? `${loop} ${name.text}[glisten_at] = ${zero}; ` : '';
}

/**
 * Zeroes what is declared in a shader, or in the body of a macro. `begins` tells whether a statement does at a
 * token. `start` empties the global arrays that take no initialiser.
 */
function zeroIn(
  tokens: Token[],
  zeroes: Zeroes,
  begins: (at: number) => boolean,
  inMacro = false,
): { tokens: Token[]; start: string } {
  const edits = new Edits(tokens);
  let start = '';
  let braces = 0;
  const zero = (declaration: Declaration | undefined): void => {
    for (const declarator of declaration?.declarators ?? []) {
      if (!declaration || declarator.assignment !== undefined) continue;
      const value = zeroes.of(declaration, declarator, tokens);
      if (value) edits.insertBefore(declarator.end, `= ${value}`);
      else if (braces === 0) start += emptying(declaration, declarator, zeroes, tokens);
      else if (tokens[declaration.start - 1]?.text !== '(')
        edits.insertBefore(declaration.end + 1, emptying(declaration, declarator, zeroes, tokens));
    }
  };
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    const before = tokens[at - 1];
    const isStruct = tokens[at - 2]?.text === 'struct';
    if (token.text === 'define') zeroes.learnAlias(token.parts ?? []);
    else if (token.text === '{' && before?.kind === 'word' && (braces === 0 || isStruct)) {
      // The fields of a struct or of a uniform block take no initialiser.
      const close = closing(tokens, at);
      if (isStruct && !inMacro) zeroes.learnStruct(before.text, at, close, tokens);
      // In `struct S { ... } a, b;` the closing brace stands where the type would.
      if (isStruct && tokens[close + 1]?.kind === 'word' && begins(at - 2))
        zero(declarationAt(tokens.with(close, before), close));
      if (isStruct || /^(uniform|buffer|in|out|varying)$/.test(tokens[at - 2]?.text ?? '')) at = close;
      else braces++;
    } else if (token.text === '{') braces++;
    else if (token.text === '}') braces--;
    else if (token.kind === 'word' && begins(at)) {
      const declaration = declarationAt(tokens, at);
      if (declaration?.qualifiers.every((word) => PRECISION.test(word))) zero(declaration);
    }
  }
  return { tokens: edits.apply(), start };
}

/** Where a macro's body begins among the parts of its `#define`. */
function bodyStart(parts: Token[]): number {
  return parts[1]?.text === '(' && !parts[1].gap ? closing(parts, 1) + 1 : 1;
}

/** The words that stand among the fields of a struct or a block, and those that stand inside a statement. */
function macroUses(tokens: Token[]): { inFields: Set<string>; midStatement: Set<string> } {
  const uses = { inFields: new Set<string>(), midStatement: new Set<string>() };
  const definitions = tokens.flatMap(({ text, parts }) => (text === 'define' && parts ? [parts] : []));
  for (const run of [tokens, ...definitions.map((parts) => parts.slice(bodyStart(parts)))]) {
    run.forEach(({ text }, at) => {
      if (!beginsStatement(run, at)) uses.midStatement.add(text);
      const opensFields =
        run[at - 1]?.text === 'struct' || /^(struct|uniform|buffer|in|out)$/.test(run[at - 2]?.text ?? '');
      if (text === '{' && opensFields)
        for (const field of run.slice(at, closing(run, at))) uses.inFields.add(field.text);
    });
  }
  for (const [name, ...body] of definitions.toReversed()) {
    for (const set of Object.values(uses))
      if (set.has(name?.text ?? '')) for (const { text } of body) set.add(text);
  }
  return uses;
}

/**
 * Starts every variable at zero, as WebGL does, and lets an `out` parameter that is not written keep the
 * caller's value, as most GPUs do. Shaders count on both, and GLSL promises neither.
 */
export function zeroVariables(written: Token[]): { tokens: Token[]; start: string } {
  const named = withStructNames(withStructKeywords(written));
  const zeroes = new Zeroes();
  const { inFields, midStatement } = macroUses(named);
  const statementMacros = new Set(
    named.flatMap(({ text, parts }) =>
      text === 'define' && /^[;{}]$/.test(parts?.at(-1)?.text ?? '') ? (parts?.[0]?.text ?? []) : [],
    ),
  );
  const code = zeroIn(
    named,
    zeroes,
    (at) => beginsStatement(named, at) || followsMacro(named, at, statementMacros),
  );
  const tokens = code.tokens.map((token): Token => {
    const name = token.parts?.[0]?.text ?? '';
    if (token.text !== 'define' || !token.parts || inFields.has(name)) return token;
    const body = token.parts.slice(bodyStart(token.parts));
    const begins = (at: number): boolean => beginsStatement(body, at) && (at > 0 || !midStatement.has(name));
    return {
      ...token,
      parts: [...token.parts.slice(0, bodyStart(token.parts)), ...zeroIn(body, zeroes, begins, true).tokens],
    };
  });
  const keepsValues = renameWords(tokens, (word, _next, previous) =>
    word === 'out' && (previous?.text === '(' || previous?.text === ',') ? 'inout' : undefined,
  );
  return { tokens: keepsValues, start: code.start };
}

/** Whether a token comes straight after a use of one of `macros`. */
function followsMacro(tokens: Token[], at: number, macros: ReadonlySet<string>): boolean {
  let back = at - 1;
  for (let depth = 0; back >= 0 && (depth > 0 || (back === at - 1 && tokens[back]?.text === ')')); back--) {
    depth -= nesting(tokens[back]);
  }
  return macros.has(tokens[back]?.text ?? '');
}

function beginsStatement(tokens: Token[], at: number): boolean {
  let back = at - 1;
  while (tokens[back]?.kind === 'directive') back--;
  const before = tokens[back]?.text ?? ';';
  return (
    before === ';' || before === '{' || before === '}' || (before === '(' && tokens[back - 1]?.text === 'for')
  );
}
