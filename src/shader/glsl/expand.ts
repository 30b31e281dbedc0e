import { closing, generated, nesting, type Token } from './tokens.ts';

/** Far above any real shader, and low enough that macros which multiply are given up on quickly. */
const MAX_TOKENS = 200_000;

interface Macro {
  parameters?: string[];
  body: Token[];
}

/** A token, with the macros that it came out of and so can't name again. */
type Expanded = Token & { within?: string[] };

function definitionOf([, ...rest]: Token[]): Macro {
  if (rest[0]?.text !== '(' || rest[0].gap !== '') return { body: rest };
  const close = closing(rest, 0);
  const parameters = rest.slice(1, close).flatMap(({ kind, text }) => (kind === 'word' ? text : []));
  return { parameters, body: rest.slice(close + 1) };
}

/** Takes the arguments of a call off the stack. Only round brackets hide a comma. */
function takeArguments(stack: Expanded[]): Expanded[][] {
  const list: Expanded[][] = [[]];
  stack.pop();
  for (let depth = 0, token = stack.pop(); token; token = stack.pop()) {
    if (token.text === '(' || token.text === ')') depth += nesting(token);
    if (depth < 0) break;
    if (depth === 0 && token.text === ',') list.push([]);
    else list.at(-1)?.push(token);
  }
  return list;
}

/** The code that the compiler sees once its preprocessor is done. Throws a RangeError where that is vast. */
export function expandMacros(source: Token[]): Token[] {
  const macros = new Map<string, Macro>();
  let made = 0;

  function substitute({ parameters = [], body }: Macro, given: Expanded[][]): Expanded[] {
    const result: Expanded[] = [];
    for (const [at, token] of body.entries()) {
      if (token.text === '##') continue;
      const joins = body[at - 1]?.text === '##';
      const argument = given[parameters.indexOf(token.text)];
      const piece = !argument ? [token] : joins || body[at + 1]?.text === '##' ? argument : expand(argument);
      if (joins) result.push(...generated((result.pop()?.text ?? '') + (piece[0]?.text ?? '')));
      for (const part of piece.slice(Number(joins))) result.push(part);
    }
    return result;
  }

  function expand(tokens: Expanded[]): Expanded[] {
    const [stack, done]: [Expanded[], Expanded[]] = [tokens.toReversed(), []];
    for (let token = stack.pop(); token; token = stack.pop()) {
      const { text, parts, within = [] } = token;
      const macro = parts || within.includes(text) ? undefined : macros.get(text);
      if (parts?.[0] && text === 'define') macros.set(parts[0].text, definitionOf(parts));
      else if (parts?.[0] && text === 'undef') macros.delete(parts[0].text);
      else if (!macro || (macro.parameters && stack.at(-1)?.text !== '(')) done.push(token);
      else {
        const body = substitute(macro, macro.parameters ? takeArguments(stack) : []);
        made += body.length + 1;
        if (made > MAX_TOKENS) throw new RangeError('the macros come to too much text');
        for (const part of body.toReversed()) {
          stack.push({ ...part, within: [...new Set([...within, ...(part.within ?? []), text])] });
        }
      }
    }
    return done;
  }

  return expand(source);
}
