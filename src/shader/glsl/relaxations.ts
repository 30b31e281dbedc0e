import { Edits } from './edits.ts';
import { type FunctionHead, functionsOf } from './functions.ts';
import { type Declaration, declarationAt, outlineOf } from './outline.ts';
import type { Token } from './tokens.ts';

/** The version that lets a local const be set from a variable, and converts what a function returns. */
export const RELAXED_VERSION = 420;

const FLOAT_TYPE = /^(float|vec[234]|mat[234])$/;
const VALUE_TYPE = /^(float|u?int|bool|[biu]?vec[234]|mat[234])$/;

/** Tells which expressions are not constant, seeing through macros. */
class DeclaredVariables {
  private readonly tokens: Token[];
  private readonly macros = new Map<string, Token[]>();

  constructor(tokens: Token[]) {
    this.tokens = tokens;
    for (const { text, parts: [name, ...body] = [] } of tokens) {
      if (text !== 'define' || !name) continue;
      const parameters =
        body[0]?.text === '(' && !body[0].gap
          ? body.slice(
              0,
              body.findIndex((part) => part.text === ')'),
            )
          : [];
      this.macros.set(
        name.text,
        body.filter((part) => part.text === '.' || !parameters.some((own) => own.text === part.text)),
      );
    }
  }

  /** Whether the values in a declaration use one of `names`. */
  occurIn({ declarators }: Declaration, names: ReadonlySet<string>): boolean {
    const opened = new Set<string>();
    const pending = declarators.map(({ assignment, end }) => this.tokens.slice(assignment ?? end, end));
    for (const run of pending) {
      for (const [at, { text }] of run.entries()) {
        if (run[at - 1]?.text === '.' || opened.has(text)) continue;
        opened.add(text);
        const body = this.macros.get(text);
        if (body) pending.push(body);
        else if (names.has(text)) return true;
      }
    }
    return false;
  }
}

/** Drops a `const` that is set from one of the variables in `names`, and keeps `names` up to date. */
function settleConst(
  declaration: Declaration,
  names: Set<string>,
  variables: DeclaredVariables,
  tokens: Token[],
  edits: Edits,
): void {
  const { qualifiers, declarators, start, typeAt } = declaration;
  const isConstant =
    qualifiers.includes('const') && !qualifiers.includes('uniform') && !variables.occurIn(declaration, names);
  for (const { name } of declarators) names[isConstant ? 'delete' : 'add'](name.text);
  for (let at = start; at < typeAt && !isConstant; at++) if (tokens[at]?.text === 'const') edits.remove(at);
}

/** What GLSL 4.20 allows inside a function, for a driver that stops short of it, as Apple's does. */
function relaxBody(
  { at: nameAt, returns, body }: FunctionHead,
  globals: Set<string>,
  variables: DeclaredVariables,
  tokens: Token[],
  edits: Edits,
): void {
  if (!body) return;
  const parameters = tokens
    .slice(nameAt, body.open)
    .filter((_, index) => /^[,)[]$/.test(tokens[nameAt + index + 1]?.text ?? ''));
  const names = new Set([...globals, ...parameters.map(({ text }) => text)]);
  let returning = false;
  for (let at = body.open + 1; at < body.close; at++) {
    const text = tokens[at]?.text;
    const declaration = tokens[at - 1]?.kind === 'word' ? undefined : declarationAt(tokens, at);
    if (declaration) settleConst(declaration, names, variables, tokens, edits);
    if (text === 'return' && FLOAT_TYPE.test(returns)) {
      edits.insertBefore(at + 1, `${returns}(`);
      returning = true;
    } else if (text === ';' && returning) {
      edits.insertBefore(at, ')');
      returning = false;
    }
  }
}

/** Lets through what the compilers that authors have let through. `hostNames` are uniforms that we declare. */
export function relax(tokens: Token[], hostNames: string[], glslVersion: number): Token[] {
  const edits = new Edits(tokens);
  const variables = new DeclaredVariables(tokens);
  const heads = functionsOf(tokens);
  const names = new Set(['gl_FragCoord', ...hostNames, ...heads.map(({ name }) => name)]);
  for (const declaration of new Set(outlineOf(tokens).globals.map((variable) => variable.declaration))) {
    settleConst(declaration, names, variables, tokens, edits);
  }

  const uses = new Map<string, number>();
  for (const token of tokens)
    for (const { text } of token.parts ?? [token]) uses.set(text, (uses.get(text) ?? 0) + 1);
  for (const head of heads) {
    if (glslVersion < RELAXED_VERSION) relaxBody(head, names, variables, tokens, edits);
    // NVIDIA asks for a return only in a function that is called, so live coders leave unfinished ones about.
    const { name, returns, body } = head;
    if (body && uses.get(name) === 1 && VALUE_TYPE.test(returns))
      edits.insertBefore(body.close, `return ${returns}(0);`);
  }
  return edits.apply();
}
