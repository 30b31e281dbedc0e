import type { Size } from '../protocol/frame.ts';
import type { BufferSpec, SizeExpression, SizeOperator } from '../protocol/program.ts';

/** Well above real use. A size that follows a knob must not be able to take all memory. */
const MAX_FIXED_SIDE = 8192;

const OPERATORS: Record<SizeOperator, (...args: number[]) => number> = {
  '+': (a, b = 0) => a + b,
  '-': (a, b) => (b === undefined ? -a : a - b),
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  floor: Math.floor,
  ceil: Math.ceil,
  round: Math.round,
  abs: Math.abs,
  sqrt: Math.sqrt,
  pow: Math.pow,
  min: Math.min,
  max: Math.max,
};

type Variables = (name: string) => number;

function evaluate(expression: SizeExpression, variables: Variables): number {
  if (typeof expression === 'number') return expression;
  if ('variable' in expression) return variables(expression.variable);
  return OPERATORS[expression.operator](...expression.args.map((arg) => evaluate(arg, variables)));
}

/** The layer's values that a size depends on. */
export function valuesIn(expression: SizeExpression | undefined): string[] {
  if (typeof expression !== 'object') return [];
  if ('args' in expression) return expression.args.flatMap(valuesIn);
  return expression.variable === 'WIDTH' || expression.variable === 'HEIGHT' ? [] : [expression.variable];
}

export function bufferSize(
  spec: BufferSpec,
  picture: Size,
  values: Record<string, number[]>,
  maxSide: number,
): Size {
  const variables: Variables = (name) => {
    if (name === 'WIDTH') return picture.width;
    return name === 'HEIGHT' ? picture.height : (values[name]?.[0] ?? 0);
  };
  const side = (expression: SizeExpression | undefined, whole: number): number => {
    if (expression === undefined) return whole;
    const limit = Math.min(maxSide, Math.max(whole, MAX_FIXED_SIDE));
    return Math.min(limit, Math.max(1, Math.floor(evaluate(expression, variables)) || 1));
  };
  return { width: side(spec.width, picture.width), height: side(spec.height, picture.height) };
}
