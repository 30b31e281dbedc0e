import { Edits } from './edits.ts';
import { type Declaration, type Declarator, declarationAt, type Outline } from './outline.ts';
import { closing, nesting, renameWords, type Token } from './tokens.ts';

const HALVES = `uint glisten_toHalf(float x) {
  uint side = (floatBitsToUint(x) >> 16) & 0x8000u, size = floatBitsToUint(x) & 0x7fffffffu;
  if (size >= 0x477ff000u) return side | (size > 0x7f800000u ? 0x7e00u : 0x7c00u);
  if (size < 0x38800000u) return side | uint(roundEven(abs(x) * 16777216.0));
  return side | ((size - 0x37fff001u + ((size >> 13) & 1u)) >> 13);
}
float glisten_fromHalf(uint bits) {
  uint size = bits & 0x7fffu, bias = size < 0x7c00u ? 0x38000000u : 0x70000000u;
  uint wide = size < 0x400u ? floatBitsToUint(float(size) / 16777216.0) : (size << 13) + bias;
  return uintBitsToFloat(((bits & 0x8000u) << 16) | wide);
}
`;

/** The functions that pack numbers into a uint: the version that brought each, its head and its result. */
// biome-ignore format: a table
const PACKING: readonly [since: number, head: string, result: string][] = [
  [420, 'uint packHalf2x16(vec2 v)', 'glisten_toHalf(v.x) | (glisten_toHalf(v.y) << 16)'],
  [420, 'vec2 unpackHalf2x16(uint p)', 'vec2(glisten_fromHalf(p), glisten_fromHalf(p >> 16))'],
  [420, 'uint packSnorm2x16(vec2 v)', 'glisten_join(ivec2(round(clamp(v, -1.0, 1.0) * 32767.0)))'],
  [420, 'vec2 unpackSnorm2x16(uint p)', 'max(vec2(ivec2(p << 16, p) >> 16) / 32767.0, -1.0)'],
  [410, 'uint packUnorm2x16(vec2 v)', 'glisten_join(ivec2(round(clamp(v, 0.0, 1.0) * 65535.0)))'],
  [410, 'vec2 unpackUnorm2x16(uint p)', 'vec2(uvec2(p << 16, p) >> 16) / 65535.0'],
  [400, 'uint packSnorm4x8(vec4 v)', 'glisten_join(ivec4(round(clamp(v, -1.0, 1.0) * 127.0)))'],
  [400, 'vec4 unpackSnorm4x8(uint p)', 'max(vec4(ivec4(p << 24, p << 16, p << 8, p) >> 24) / 127.0, -1.0)'],
  [400, 'uint packUnorm4x8(vec4 v)', 'glisten_join(ivec4(round(clamp(v, 0.0, 1.0) * 255.0)))'],
  [400, 'vec4 unpackUnorm4x8(uint p)', 'vec4(uvec4(p << 24, p << 16, p << 8, p) >> 24) / 255.0'],
];
const JOINS = `uint glisten_join(ivec2 v) { return uint((v.x & 0xffff) | (v.y << 16)); }
uint glisten_join(ivec4 v) { return glisten_join((v.xz & 0xff) | (v.yw << 8)); }
`;

/** Our own packing functions, for a driver that lacks them, as Apple's does. */
export function backportPacking(
  tokens: Token[],
  { words, functions, macros }: Outline,
  version: number,
): { tokens: Token[]; prelude: string } {
  const needed = new Map<string, string>();
  for (const [since, head, result] of PACKING) {
    const name = /\w+(?=\()/.exec(head)?.[0] ?? '';
    if (version >= since || !words.has(name) || functions.has(name) || macros.has(name)) continue;
    needed.set(name, `${head.replace(' ', ' glisten_')} { return ${result}; }\n`);
  }
  if (needed.size === 0) return { tokens, prelude: '' };
  return {
    tokens: renameWords(tokens, (word) => (needed.has(word) ? `glisten_${word}` : undefined)),
    prelude: HALVES + JOINS + [...needed.values()].join(''),
  };
}

function typeOf({ type, typeIsArray }: Declaration, { at }: Declarator, tokens: Token[]): string {
  return typeIsArray || tokens[at + 1]?.text === '[' ? `${type}[]` : type;
}

/** The types of each struct's fields, in order. */
function structsIn(tokens: Token[]): Map<string, string[]> {
  const structs = new Map<string, string[]>();
  tokens.forEach(({ text }, at) => {
    if (text !== 'struct' || tokens[at + 2]?.text !== '{') return;
    const fields: string[] = [];
    for (let field = declarationAt(tokens, at + 3); field; field = declarationAt(tokens, field.end + 1)) {
      for (const declarator of field.declarators) fields.push(typeOf(field, declarator, tokens));
    }
    structs.set(tokens[at + 1]?.text ?? '', fields);
  });
  return structs;
}

/** Turns `= {...}`, which came with GLSL 4.20, into constructors, and drops `layout(binding = N)`. */
export function backportInitialisers(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  const structs = structsIn(tokens);
  const partOf = (type: string, index: number): string => {
    if (type.endsWith('[]')) return type.slice(0, -2);
    return structs.get(type)?.[index] ?? type.replace(/^mat(?:\dx)?(\d)$/, 'vec$1');
  };
  const construct = (open: number, type: string): void => {
    const close = closing(tokens, open);
    edits.insertBefore(open, type);
    edits.replace(open, '(');
    edits.replace(close, ')');
    if (tokens[close - 1]?.text === ',') edits.remove(close - 1);
    for (let at = open + 1, index = 0; at < close; at++) {
      if (tokens[at]?.text === ',') index++;
      if (tokens[at]?.text === '{') construct(at, partOf(type, index));
      if (nesting(tokens[at]) > 0) at = closing(tokens, at);
    }
  };
  tokens.forEach(({ kind, text }, at) => {
    if (text === 'layout' && tokens[at + 2]?.text === 'binding' && tokens[at + 5]?.text === ')')
      edits.remove(at, at + 5);
    // In `struct S { ... } s = {...};` the closing brace stands where the type would.
    const close = text === 'struct' && tokens[at + 2]?.text === '{' ? closing(tokens, at + 2) : 0;
    const [run, start] =
      tokens[close + 1]?.kind === 'word' && close
        ? [tokens.with(close, tokens[at + 1] as Token), close]
        : [tokens, at];
    const declaration =
      kind === 'word' && tokens[at - 1]?.kind !== 'word' ? declarationAt(run, start) : undefined;
    for (const declarator of declaration?.declarators ?? []) {
      const open = (declarator.assignment ?? Number.NaN) + 1;
      if (declaration && tokens[open]?.text === '{') construct(open, typeOf(declaration, declarator, tokens));
    }
  });
  return edits.apply();
}
