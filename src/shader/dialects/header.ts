import { createRequire } from 'node:module';
import type JSON5 from 'json5';
import { messageOf } from '../../errors.ts';
import type { BufferSpec, SizeExpression, SizeOperator } from '../../protocol/program.ts';
import { errorAt } from '../diagnostics.ts';
import { type Expression, parseExpression } from '../glsl/expression.ts';
import { type Comment, generated, type SourceFile, type SourcePlace } from '../glsl/tokens.ts';

const MAX_PASSES = 64;
const STRING_OR_COMMENT = /\/\/.*|'[^'\n]*'|"[^"\\]*(?:\\[\s\S][^"\\]*)*"/g;
const SIZE_OPERATORS: ReadonlyMap<string, [least: number, most: number]> = new Map(
  Object.entries({
    '+': [1, 2],
    '-': [1, 2],
    '*': [2, 2],
    '/': [2, 2],
    '%': [2, 2],
    floor: [1, 1],
    ceil: [1, 1],
    round: [1, 1],
    abs: [1, 1],
    sqrt: [1, 1],
    pow: [2, 2],
    min: [1, 8],
    max: [1, 8],
  } satisfies Record<SizeOperator, [number, number]>),
);

/** A JSON object, of which nothing is known yet. */
export type Fields = Partial<Record<string, unknown>>;

export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Fields) : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** Authors write a switch as `true`, `1` or `"true"`. */
export function isOn(value: unknown): boolean {
  return /^(true|yes)$/i.test(textOf(value) ?? '') || (typeof value !== 'object' && Number(value) > 0);
}

/** Reads JSON or JSON5 that begins at `start`. */
export function parseJson(text: string, start: SourcePlace, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Most shaders never get here, and loading the package would add to every start.
    const json5: typeof JSON5 = createRequire(import.meta.url)('json5');
    try {
      // Descriptions are often typed over several lines. Escaping the breaks keeps the line numbers.
      return json5.parse(
        text.replace(STRING_OR_COMMENT, (part) =>
          part[0] === '"' ? part.replace(/(?<!\\)\n/g, '\\\n') : part,
        ),
      );
    } catch (error) {
      const { lineNumber = 1, columnNumber = 1 } = error as { lineNumber?: number; columnNumber?: number };
      const column = Math.max(1, columnNumber + (lineNumber === 1 ? start.column - 1 : 0));
      const reason = messageOf(error).replace(/^JSON5: | at \d+:\d+$/g, '');
      throw errorAt(
        { ...start, line: start.line + lineNumber - 1, column },
        `${what} is not valid JSON: ${reason}`,
      );
    }
  }
}

/** The comment that holds a file's settings: the first block comment that opens with a brace. */
export function headerComment({ comments, tokens }: SourceFile): Comment | undefined {
  const firstFunction = tokens.find(({ text }) => text === '{')?.line ?? Number.POSITIVE_INFINITY;
  return comments.find(({ block, text, line }) => block && line <= firstFunction && /^\s*\{/.test(text));
}

/** Whether the header has one of these keys. It need not parse, so that a slip in it is reported as that. */
export function headerHasKey(file: SourceFile, keys: string[]): boolean {
  return new RegExp(`\\b(${keys.join('|')})["']?\\s*:`).test(headerComment(file)?.text ?? '');
}

export function readHeader(file: SourceFile): Fields {
  const comment = headerComment(file);
  return comment
    ? fieldsOf(parseJson(comment.text, { ...comment, column: comment.column + 2 }, 'the header'))
    : {};
}

/** Where `text` stands in a file's header, for an error about it. */
export function placeInHeader(file: SourceFile, text: string): SourcePlace {
  const header = headerComment(file) ?? { line: 1, column: 1, text: '' };
  const index = header.text.indexOf(text);
  if (index < 0) return { file, line: header.line, column: header.column };
  const before = header.text.slice(0, index).split('\n');
  const column = (before.at(-1)?.length ?? 0) + (before.length === 1 ? header.column + 2 : 1);
  return { file, line: header.line + before.length - 1, column };
}

/** Both hosts spell the keys of a pass or an input in capitals, and shaders in the wild don't always. */
export function withCapitalKeys(value: unknown): Fields {
  return Object.fromEntries(
    Object.entries(fieldsOf(value)).map(([key, field]) => [key.toUpperCase(), field]),
  );
}

/** The entries of PASSES, of which there is at least one. */
export function passesOf(header: Fields, file: SourceFile): Fields[] {
  const passes = listOf(header.PASSES).map(withCapitalKeys);
  if (passes.length > MAX_PASSES) {
    throw errorAt(
      placeInHeader(file, 'PASSES'),
      `there are ${passes.length} passes, and the limit is ${MAX_PASSES}`,
    );
  }
  return passes.length > 0 ? passes : [{}];
}

/** Checks a name from a header, which is going to stand in GLSL. */
export function identifier(value: unknown, file: SourceFile, what: string): string {
  const name = textOf(value) ?? '';
  if (/^[A-Za-z_]\w*$/.test(name) && name !== '__proto__') return name;
  const problem = name ? `"${name}" cannot be the name of ${what}` : `${what} has no name`;
  throw errorAt(placeInHeader(file, name), `${problem}. Use letters, digits and _, and begin with a letter`);
}

/** The buffer that a pass describes. `inputs` are the names that its size may use besides WIDTH and HEIGHT. */
export function bufferOf(pass: Fields, file: SourceFile, inputs: string[]): BufferSpec {
  const variables = ['WIDTH', 'HEIGHT', ...inputs];
  const isSize = (part: Expression): boolean => {
    if (typeof part === 'number') return true;
    if ('variable' in part) return variables.includes(part.variable);
    const [least = 1, most = 0] = SIZE_OPERATORS.get(part.operator) ?? [];
    return part.args.length >= least && part.args.length <= most && part.args.every(isSize);
  };
  const side = (value: unknown): SizeExpression | undefined => {
    const text = typeof value === 'number' ? String(value) : textOf(value);
    if (text === undefined) return undefined;
    const size = parseExpression(generated(text.replace(/\$|\bMath\./g, '')));
    if (size !== undefined && isSize(size)) return size as SizeExpression;
    throw errorAt(
      placeInHeader(file, text),
      `cannot work out the size "${text}". It may use numbers, ${variables.map((name) => `$${name}`).join(', ')} ` +
        `and ${[...SIZE_OPERATORS.keys()].join(' ')}`,
    );
  };
  return {
    format: isOn(pass.FLOAT) ? 'RGBA32F' : 'RGBA8888',
    width: side(pass.WIDTH),
    height: side(pass.HEIGHT),
  };
}
