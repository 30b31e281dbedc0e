import { Edits } from './edits.ts';
import { type Declaration, type Declarator, declarationAt } from './outline.ts';
import { closing, renameWords, type Token } from './tokens.ts';

const BASIC_TYPE = /^(float|int|uint|bool|[biu]?vec[234]|mat[234](x[234])?)$/;
const PRECISION = /^(highp|mediump|lowp)$/;
const MAX_ARRAY_LENGTH = 64;

/** Writes the zero of a type: of GLSL's own, and of the author's structs and aliases as they are met. */
class Zeroes {
  readonly #tokens: Token[];
  readonly #ofType = new Map<string, string>();

  constructor(tokens: Token[]) {
    this.#tokens = tokens;
  }

  of({ type, typeIsArray }: Declaration, { at, end }: Declarator): string | undefined {
    const zero = BASIC_TYPE.test(type) ? `${type}(0)` : this.#ofType.get(type);
    if (!zero || typeIsArray) return undefined;
    if (end === at + 1) return zero;
    const length = end === at + 4 ? Number(this.#tokens[at + 2]?.text) : 0;
    if (!Number.isInteger(length) || length < 1 || length > MAX_ARRAY_LENGTH) return undefined;
    return `${type}[${length}](${Array(length).fill(zero).join(',')})`;
  }

  /** Takes `#define V vec3`. */
  learnAlias([name, type, more]: Token[]): void {
    if (name && type && !more && BASIC_TYPE.test(type.text)) this.#ofType.set(name.text, `${name.text}(0)`);
  }

  learnStruct(name: string, open: number, close: number): void {
    this.#ofType.delete(name);
    const fields: (string | undefined)[] = [];
    for (let at = open + 1; at < close; at++) {
      const declaration = declarationAt(this.#tokens, at);
      if (!declaration) return;
      for (const field of declaration.declarators) fields.push(this.of(declaration, field));
      at = declaration.end;
    }
    const zero = `${name}(${fields.join(',')})`;
    if (fields.every(Boolean) && zero.length < 2000) this.#ofType.set(name, zero);
  }
}

/** A struct needs a name for its zero to be written. */
function withStructNames(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  tokens.forEach(({ text }, at) => {
    if (text === '{' && tokens[at - 1]?.text === 'struct') edits.insertBefore(at, `glisten_struct${at}`);
  });
  return edits.apply();
}

/**
 * Starts every variable at zero, as WebGL does, and lets an `out` parameter that is not written keep the
 * caller's value, as most GPUs do. Shaders count on both, and GLSL promises neither.
 */
export function zeroVariables(written: Token[]): Token[] {
  const tokens = withStructNames(written);
  const edits = new Edits(tokens);
  const zeroes = new Zeroes(tokens);
  const start = (declaration: Declaration | undefined): void => {
    if (!declaration) return;
    for (const declarator of declaration.declarators) {
      const zero = declarator.assignment === undefined && zeroes.of(declaration, declarator);
      if (zero) edits.insertBefore(declarator.end, `= ${zero}`);
    }
  };
  let braces = 0;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    const before = tokens[at - 1];
    if (token.text === 'define') zeroes.learnAlias(token.parts ?? []);
    else if (
      token.text === '{' &&
      before?.kind === 'word' &&
      (braces === 0 || tokens[at - 2]?.text === 'struct')
    ) {
      // The fields of a struct or of a uniform block take no initialiser.
      const close = closing(tokens, at);
      if (tokens[at - 2]?.text === 'struct') zeroes.learnStruct(before.text, at, close);
      const hasVariables = tokens[at - 2]?.text === 'struct' && tokens[close + 1]?.kind === 'word';
      if (hasVariables && beginsStatement(tokens, at - 2)) {
        // In `struct S { ... } a, b;` the closing brace stands where the type would.
        start(declarationAt(tokens.with(close, before), close));
      }
      if (tokens[at - 2]?.kind === 'word') at = close;
      else braces++;
    } else if (token.text === '{') braces++;
    else if (token.text === '}') braces--;
    else if (token.kind === 'word' && beginsStatement(tokens, at)) {
      const declaration = declarationAt(tokens, at);
      if (declaration?.qualifiers.every((word) => PRECISION.test(word))) start(declaration);
    }
  }
  return renameWords(edits.apply(), (word, _next, previous) =>
    word === 'out' && (previous?.text === '(' || previous?.text === ',') ? 'inout' : undefined,
  );
}

function beginsStatement(tokens: Token[], at: number): boolean {
  let back = at - 1;
  while (tokens[back]?.kind === 'directive') back--;
  const before = tokens[back]?.text ?? ';';
  return (
    before === ';' || before === '{' || before === '}' || (before === '(' && tokens[back - 1]?.text === 'for')
  );
}
