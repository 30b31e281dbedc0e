import type { Token } from './tokens.ts';

/** An operator is a symbol, or the name of a function that is called. */
export type Expression = number | { variable: string } | { operator: string; args: Expression[] };

const MAX_TOKENS = 1000;
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((level, rank) => level.split(' ').map((symbol): [string, number] => [symbol, rank])),
);
const UNARY: ReadonlySet<string> = new Set(['-', '+', '!', '~']);

function numberOf(text: string): number {
  if (/^0x/i.test(text)) return Number(text.replace(/u$/i, ''));
  return /^0[0-7]+u?$/i.test(text) ? Number.parseInt(text, 8) : Number(text.replace(/[uf]$/i, ''));
}

/** Reads arithmetic with C's operators and calls. Undefined where the tokens are no such thing. */
export function parseExpression(tokens: Token[]): Expression | undefined {
  let at = 0;

  function take(symbol: string): boolean {
    if (tokens[at]?.text !== symbol) return false;
    at++;
    return true;
  }

  function call(operator: string): Expression | undefined {
    const args: Expression[] = [];
    do {
      const arg = binary(0);
      if (arg === undefined) return undefined;
      args.push(arg);
    } while (take(','));
    return take(')') ? { operator, args } : undefined;
  }

  function operand(): Expression | undefined {
    const token = tokens[at++];
    if (!token) return undefined;
    if (token.kind === 'number')
      return Number.isFinite(numberOf(token.text)) ? numberOf(token.text) : undefined;
    if (token.kind === 'word') return take('(') ? call(token.text) : { variable: token.text };
    if (token.text === '(') {
      const inner = binary(0);
      return take(')') ? inner : undefined;
    }
    const arg = UNARY.has(token.text) ? operand() : undefined;
    return arg === undefined ? undefined : { operator: token.text, args: [arg] };
  }

  function binary(lowest: number): Expression | undefined {
    let left = operand();
    while (left !== undefined) {
      const operator = tokens[at]?.text ?? '';
      const rank = PRECEDENCE.get(operator);
      if (rank === undefined || rank < lowest) break;
      at++;
      const right = binary(rank + 1);
      left = right === undefined ? undefined : { operator, args: [left, right] };
    }
    return left;
  }

  const whole = tokens.length > MAX_TOKENS ? undefined : binary(0);
  return at === tokens.length ? whole : undefined;
}
