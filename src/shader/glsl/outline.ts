import { functionsOf } from './functions.ts';
import { closing, nesting, type Token } from './tokens.ts';

/** One name in a declaration, which runs from token `at` up to the `,` or `;` at `end`. */
export interface Declarator {
  name: Token;
  at: number;
  end: number;
  /** Where its `=` is, if it has an initialiser. */
  assignment?: number;
}

/** A statement that declares variables, from token `start` to the `;` at `end`. */
export interface Declaration {
  qualifiers: string[];
  type: string;
  typeAt: number;
  /** The brackets of `float[3] a`. */
  typeIsArray: boolean;
  declarators: Declarator[];
  start: number;
  end: number;
}

export interface Variable extends Declarator {
  declaration: Declaration;
}

/** What a shader declares at top level. Declarations that a macro writes are not seen. */
export interface Outline {
  globals: Variable[];
  functions: Set<string>;
  macros: Set<string>;
  /** The first use of every word, in macros too. */
  words: Map<string, Token>;
}

const QUALIFIERS: ReadonlySet<string> = new Set(
  `const uniform in out inout attribute varying highp mediump lowp flat smooth noperspective centroid invariant
  precise coherent volatile restrict readonly writeonly layout`.split(/\s+/),
);
const STATEMENT_WORDS: ReadonlySet<string> = new Set(['return', 'else', 'do', 'case', 'precision', 'struct']);
const AFTER_NAME: ReadonlySet<string | undefined> = new Set(['=', ',', ';', '[']);

function declaratorAt(tokens: Token[], at: number): Declarator | undefined {
  const name = tokens[at];
  if (name?.kind !== 'word' || !AFTER_NAME.has(tokens[at + 1]?.text)) return undefined;
  // In `MACRO Type[3] name`, this is the type.
  if (tokens[at + 1]?.text === '[' && tokens[closing(tokens, at + 1) + 1]?.kind === 'word') return undefined;
  let assignment: number | undefined;
  for (let end = at + 1; end < tokens.length; end++) {
    const text = tokens[end]?.text;
    if (text === ',' || text === ';') return { name, at, end, assignment };
    if (text === '=') assignment ??= end;
    if (nesting(tokens[end]) < 0) break;
    if (nesting(tokens[end]) > 0) end = closing(tokens, end);
  }
  return undefined;
}

/** Reads the statement that begins at `start`, if it declares variables. */
export function declarationAt(tokens: Token[], start: number): Declaration | undefined {
  const qualifiers: string[] = [];
  let typeAt = start;
  for (let word = tokens[typeAt]; word && QUALIFIERS.has(word.text); word = tokens[++typeAt]) {
    qualifiers.push(word.text);
    if (word.text === 'layout') typeAt = closing(tokens, typeAt + 1);
  }
  const type = tokens[typeAt];
  if (type?.kind !== 'word' || STATEMENT_WORDS.has(type.text)) return undefined;
  const typeIsArray = tokens[typeAt + 1]?.text === '[';
  const declarators: Declarator[] = [];
  let end = typeIsArray ? closing(tokens, typeAt + 1) : typeAt;
  do {
    const declarator = declaratorAt(tokens, end + 1);
    if (!declarator) return undefined;
    declarators.push(declarator);
    end = declarator.end;
  } while (tokens[end]?.text === ',');
  return { qualifiers, type: type.text, typeAt, typeIsArray, declarators, start, end };
}

export function outlineOf(tokens: Token[]): Outline {
  const outline: Outline = {
    globals: [],
    functions: new Set(functionsOf(tokens).map(({ name }) => name)),
    macros: new Set(),
    words: new Map(),
  };
  for (const token of tokens) {
    if (token.text === 'define' && token.parts?.[0]) outline.macros.add(token.parts[0].text);
    for (const word of token.parts ?? [token]) {
      if (word.kind === 'word' && !outline.words.has(word.text)) outline.words.set(word.text, word);
    }
  }
  for (let at = 0; at < tokens.length; at++) {
    const [previous, token] = [tokens[at - 1], tokens[at]];
    const begins = previous?.kind !== 'word' || token?.text === 'uniform';
    const declaration = token?.kind === 'word' && begins ? declarationAt(tokens, at) : undefined;
    if (declaration) {
      for (const declarator of declaration.declarators) outline.globals.push({ ...declarator, declaration });
      at = declaration.end;
    } else if (nesting(token) > 0) at = closing(tokens, at);
  }
  return outline;
}

/** The globals that have one of these qualifiers. */
export function globalsWith({ globals }: Outline, ...qualifiers: string[]): Variable[] {
  return globals.filter(({ declaration }) =>
    qualifiers.some((word) => declaration.qualifiers.includes(word)),
  );
}

export function declares({ globals }: Outline, name: string): boolean {
  return globals.some((variable) => variable.name.text === name);
}

/** A macro called `main` turns it into another host's entry point. */
export function hasMain({ functions, macros }: Outline): boolean {
  return functions.has('main') && !macros.has('main');
}
