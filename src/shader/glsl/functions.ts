import { closing, nesting, type Token } from './tokens.ts';

/** A function's definition or prototype. Positions are indices of tokens. */
export interface FunctionHead {
  name: string;
  at: number;
  returns: string;
  parameterTypes: string[];
  /** The braces of its body, if it has one. */
  body?: { open: number; close: number };
}

const PARAMETER_QUALIFIER = /^(const|in|out|inout|highp|mediump|lowp|precise)$/;

function parameterTypes(list: Token[]): string[] {
  const words = list.filter(({ text }) => !PARAMETER_QUALIFIER.test(text));
  return words.filter((_, at) => at === 0 || words[at - 1]?.text === ',').map(({ text }) => text);
}

export function functionsOf(tokens: Token[]): FunctionHead[] {
  const heads: FunctionHead[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const [type, name] = [tokens[at - 1], tokens[at]];
    if (nesting(name) > 0) at = closing(tokens, at);
    else if (type?.kind === 'word' && name?.kind === 'word' && tokens[at + 1]?.text === '(') {
      const open = closing(tokens, at + 1) + 1;
      const body = tokens[open]?.text === '{' ? { open, close: closing(tokens, open) } : undefined;
      const types = parameterTypes(tokens.slice(at + 2, open - 1));
      heads.push({ name: name.text, at, returns: type.text, parameterTypes: types, body });
      at = body?.close ?? open - 1;
    }
  }
  return heads;
}
