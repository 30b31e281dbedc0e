import { RENAMED } from '../../protocol/program.ts';
import { functionsOf } from './functions.ts';
import { declarationAt, type Outline } from './outline.ts';
import { nesting, renameWords, type Token } from './tokens.ts';

const SWIZZLE = /^([xyzw]{1,4}|[rgba]{1,4}|[stpq]{1,4})$/;

/** A variable that is named at token `at`, and is known from `from` up to `to`. */
interface Scoped {
  name: string;
  at: number;
  from: number;
  to: number;
}

/** Where each function is called or defined. Macros may use a name in either way, so theirs are left out. */
function callsIn(tokens: Token[]): Map<string, number[]> {
  const calls = new Map<string, number[]>();
  tokens.forEach(({ kind, text }, at) => {
    if (kind !== 'word' || tokens[at + 1]?.text !== '(' || tokens[at - 1]?.text === '.') return;
    if (!calls.get(text)?.push(at)) calls.set(text, [at]);
  });
  for (const { parts = [] } of tokens) if (parts[0]) calls.delete(parts[0].text);
  return calls;
}

/** The end of the block, or of the loop, in whose brackets `at` stands. */
function scopeEnd(tokens: Token[], at: number): number {
  let depth = 0;
  let inLoop = false;
  for (let index = at; index < tokens.length; index++) {
    const text = tokens[index]?.text;
    depth += nesting(tokens[index]);
    if (depth < 0 && text === ')') [depth, inLoop] = [0, true];
    else if (depth < 0 || (inLoop && depth === 0 && (text === ';' || text === '}'))) return index;
  }
  return tokens.length;
}

/** The parameters and local variables that have one of `names`. */
function localsAmong(tokens: Token[], names: ReadonlyMap<string, unknown>): Scoped[] {
  const found: Scoped[] = [];
  for (const { at: nameAt, body } of functionsOf(tokens)) {
    if (!body) continue;
    for (let at = nameAt + 2; at < body.open; at++) {
      const name = tokens[at]?.text ?? '';
      const isParameter = tokens[at - 1]?.kind === 'word' && /^[,)]$/.test(tokens[at + 1]?.text ?? '');
      if (isParameter && names.has(name)) found.push({ name, at, from: body.open, to: body.close });
    }
    for (let start = body.open + 1; start < body.close; start++) {
      if (tokens[start]?.kind !== 'word' || tokens[start - 1]?.kind === 'word') continue;
      for (const { name, at, end } of declarationAt(tokens, start)?.declarators ?? []) {
        if (names.has(name.text)) found.push({ name: name.text, at, from: end, to: scopeEnd(tokens, end) });
      }
    }
  }
  return found;
}

/**
 * In GLSL 1.10 a variable called `mix` does not hide the function, and later it does. So a variable gets a new
 * name where the function is called within its scope. `hostNames` are the variables that the host declares.
 */
export function unhideFunctions(tokens: Token[], outline: Outline, hostNames: string[]): Token[] {
  const calls = callsIn(tokens);
  const declared = outline.globals.map(({ name }) => name.text);
  const globals = new Set([...hostNames, ...declared].filter((name) => calls.has(name)));
  const locals = localsAmong(tokens, calls).filter(
    ({ name, from, to }) => !globals.has(name) && calls.get(name)?.some((call) => call > from && call < to),
  );
  if (globals.size + locals.length === 0) return tokens;

  const renamed = renameWords(tokens, (word, next, previous) => {
    const isSwizzle = previous?.text === '.' && SWIZZLE.test(word);
    return globals.has(word) && next?.text !== '(' && !isSwizzle ? RENAMED + word : undefined;
  });
  for (const { name, at, from, to } of locals) {
    for (let index = at; index < to; index = Math.max(index + 1, from)) {
      const token = tokens[index] as Token;
      const isVariable = token.kind === 'word' && tokens[index + 1]?.text !== '(';
      if (token.text !== name || !isVariable || tokens[index - 1]?.text === '.') continue;
      renamed[index] = { ...token, text: RENAMED + name };
    }
  }
  return renamed;
}
