import { type Expression, parseExpression } from './expression.ts';
import { generated, type Token } from './tokens.ts';

/** Undefined where only the driver can tell. */
export type Truth = boolean | undefined;

const MAX_EXPANSIONS = 1000;
/** Macros that a driver may define by itself. GL_ES is never one, on a desktop context. */
const DRIVER_MACRO = /^(GL_(?!ES$)|__)/;

const BINARY: ReadonlyMap<string, (a: number, b: number) => number | boolean> = new Map(
  Object.entries<(a: number, b: number) => number | boolean>({
    '||': (a, b) => a !== 0 || b !== 0,
    '&&': (a, b) => a !== 0 && b !== 0,
    '|': (a, b) => a | b,
    '^': (a, b) => a ^ b,
    '&': (a, b) => a & b,
    '==': (a, b) => a === b,
    '!=': (a, b) => a !== b,
    '<': (a, b) => a < b,
    '>': (a, b) => a > b,
    '<=': (a, b) => a <= b,
    '>=': (a, b) => a >= b,
    '<<': (a, b) => a << b,
    '>>': (a, b) => a >> b,
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => Math.trunc(a / b),
    '%': (a, b) => a % b,
  }),
);

/** NaN stands for a value that is not known. */
function evaluate(expression: Expression | undefined): number {
  if (typeof expression !== 'object') return expression ?? Number.NaN;
  if ('variable' in expression) return DRIVER_MACRO.test(expression.variable) ? Number.NaN : 0;
  const { operator, args } = expression;
  const [a = Number.NaN, b] = args.map(evaluate);
  if (operator === '&&' && (a === 0 || b === 0)) return 0;
  if (operator === '||' && (a || b)) return 1;
  if (!Number.isFinite(a + (b ?? 0))) return Number.NaN;
  if (b !== undefined) return Number(BINARY.get(operator)?.(a, b));
  if (operator === '!') return Number(a === 0);
  if (operator === '~') return ~a;
  return Number(BINARY.get(operator)?.(0, a));
}

/** Follows `#define` far enough to decide conditions. Expanding the code itself is left to the driver. */
export class Macros {
  /** A body is undefined for a macro with parameters. */
  private readonly bodies = new Map<string, Token[] | undefined>();
  /** Changed in a branch that the driver may or may not take. */
  private readonly doubtful = new Set<string>();

  constructor(defines: Record<string, string>) {
    for (const [name, body] of Object.entries(defines)) this.bodies.set(name, generated(body));
  }

  /** Takes a `#define` or an `#undef`. */
  apply({ text, parts = [] }: Token, certain: boolean): void {
    const [name, ...body] = parts;
    if (!name) return;
    const hasParameters = body[0]?.text === '(' && body[0].gap === '';
    if (text === 'undef') this.bodies.delete(name.text);
    else this.bodies.set(name.text, hasParameters ? undefined : body);
    if (certain) this.doubtful.delete(name.text);
    else this.doubtful.add(name.text);
  }

  isDefined(name: string): Truth {
    if (this.doubtful.has(name)) return undefined;
    if (this.bodies.has(name)) return true;
    return DRIVER_MACRO.test(name) ? undefined : false;
  }

  /** Decides an `#if`, `#elif`, `#ifdef` or `#ifndef`. */
  decide({ text, parts = [] }: Token): Truth {
    if (text === 'ifdef' || text === 'ifndef') {
      const defined = parts[0]?.kind === 'word' ? this.isDefined(parts[0].text) : undefined;
      return defined === undefined ? undefined : defined === (text === 'ifdef');
    }
    const value = evaluate(parseExpression(this.expand(parts)));
    return Number.isFinite(value) ? value !== 0 : undefined;
  }

  private expand(parts: Token[]): Token[] {
    const pending = parts.toReversed();
    const done: Token[] = [];
    let expansions = 0;
    for (let token = pending.pop(); token; token = pending.pop()) {
      const body = this.bodies.get(token.text);
      if (token.text === 'defined') {
        const bracketed = pending.at(-1)?.text === '(';
        const [name] = pending.splice(bracketed ? -3 : -1).slice(bracketed ? 1 : 0);
        const defined = name && this.isDefined(name.text);
        done.push(...generated(defined === undefined ? '__unknown' : String(Number(defined))));
      } else if (this.doubtful.has(token.text)) done.push(...generated('__unknown'));
      else if (!body) done.push(token);
      else if (++expansions + body.length > MAX_EXPANSIONS) return [];
      else pending.push(...body.toReversed());
    }
    return done;
  }
}
