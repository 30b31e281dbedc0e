import type { Size } from './frame.ts';
import type { BufferSpec, SizeExpression, SizeOperator } from './program.ts';

/** Well above real use. A size that follows a knob must not be able to take all memory. */
export const MAX_BUFFER_SIDE = 8192;
export const MAX_BUFFER_BYTES = 1e9;

const PIXEL_BYTES: Record<BufferSpec['format'], number> = { RGBA8888: 4, RGBA16F: 8, RGBA32F: 16 };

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
type SizeValues = Record<string, number[] | undefined>;

const pixelsOf = ({ width, height }: Size): number => width * height;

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

/** The size that a buffer asks for. */
export function wantedSize({ width, height }: BufferSpec, picture: Size, values: SizeValues): Size {
  const variables: Variables = (name) => {
    if (name === 'WIDTH') return picture.width;
    return name === 'HEIGHT' ? picture.height : (values[name]?.[0] ?? 0);
  };
  const side = (expression: SizeExpression): number =>
    Math.max(1, Math.floor(evaluate(expression, variables)) || 1);
  return { width: side(width ?? picture.width), height: side(height ?? picture.height) };
}

function within(size: Size, picture: Size, maxSide: number): Size {
  const side = (axis: keyof Size): number =>
    Math.min(size[axis], maxSide, Math.max(picture[axis], MAX_BUFFER_SIDE));
  return { width: side('width'), height: side('height') };
}

/** What the buffers take that are larger than the picture, whose size is the user's own choice. */
export function largeBufferBytes(specs: BufferSpec[], picture: Size, values: SizeValues): number {
  return specs.reduce((bytes, spec) => {
    const pixels = pixelsOf(within(wantedSize(spec, picture, values), picture, Number.POSITIVE_INFINITY));
    return bytes + (pixels > pixelsOf(picture) ? pixels * PIXEL_BYTES[spec.format] : 0);
  }, 0);
}

/** The size of one of a layer's buffers. Large ones shrink together when a knob takes them past the limit. */
export function bufferSize(
  spec: BufferSpec,
  all: BufferSpec[],
  picture: Size,
  values: SizeValues,
  maxSide: number,
): Size {
  const size = within(wantedSize(spec, picture, values), picture, maxSide);
  if (pixelsOf(size) <= pixelsOf(picture)) return size;
  const scale = Math.min(1, Math.sqrt(MAX_BUFFER_BYTES / largeBufferBytes(all, picture, values)));
  return { width: Math.ceil(size.width * scale), height: Math.ceil(size.height * scale) };
}
