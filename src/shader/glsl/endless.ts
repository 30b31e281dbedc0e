import { Edits } from './edits.ts';
import { globalsWith, type Outline } from './outline.ts';
import { closing, nesting, type Token } from './tokens.ts';

const GUARD = 'glisten_goes_on';
/** Slow enough for any audition to refuse, and over before a GPU's driver resets the device. */
const DEFINITION = `float glisten_rounds = 0.0;
bool ${GUARD}() { glisten_rounds += 1.0 + abs(sin(glisten_rounds)); return glisten_rounds < 4e6; }\n`;

const EXIT = /^(break|return|discard)$/;
const CHANGE = /^(\+\+|--|([-+*/%&|^]|<<|>>)?=)$/;
const COMPOUND = /^(if|for|while|do|switch)$/;
const WRITING_BUILT_IN = /^(modf|frexp|uaddCarry|usubBorrow|.mulExtended|atomic.*|image.*)$/;
/** Keeps the search linear in text of any shape. A loop that long has a way out. */
const LONGEST_LOOP = 4000;

interface Loop {
  /** The condition runs from this token up to `conditionEnd`, and the loop up to `end`. */
  condition: number;
  conditionEnd: number;
  end: number;
}

/**
 * A compiler may drop a loop that can never end, and all that follows it. The shader would then pass its
 * audition, and put black on the stage. So such a loop is made to run, and be refused for its cost.
 */
export function guardEndlessLoops(tokens: Token[], outline: Outline): { tokens: Token[]; prelude: string } {
  const edits = new Edits(tokens);
  const opaque = opaqueMacros(tokens);
  let prelude = '';
  for (const [at, { text }] of tokens.entries()) {
    const loop = text === 'for' || text === 'while' ? loopAt(tokens.slice(at, at + LONGEST_LOOP)) : undefined;
    if (!loop) continue;
    const { condition, conditionEnd, end } = loop;
    const repeated = tokens.slice(at + condition, at + end);
    if (mayEnd(repeated, conditionEnd - condition, outline, opaque)) continue;
    edits.insertBefore(at + condition, condition === conditionEnd ? '(true' : '(');
    edits.insertBefore(at + conditionEnd, `) && ${GUARD}()`);
    prelude = DEFINITION;
  }
  return { tokens: edits.apply(), prelude };
}

/** Macros that may hide anything, because they hold more than numbers. */
function opaqueMacros(tokens: Token[]): Set<string | undefined> {
  const definitions = tokens.flatMap(({ text, parts }) => (text === 'define' && parts ? [parts] : []));
  const isPlain = ({ kind, text }: Token): boolean => kind === 'number' || /^[-+*/()]$/.test(text);
  return new Set(definitions.filter((parts) => !parts.slice(1).every(isPlain)).map(([name]) => name?.text));
}

/** The loop at the start of the tokens, if its extent is plain. */
function loopAt(tokens: Token[]): Loop | undefined {
  const close = closing(tokens, 1);
  const first = tokens[close + 1]?.text ?? '';
  const isFor = tokens[0]?.text === 'for';
  // `while (...);` may be the end of a `do`.
  if (tokens[1]?.text !== '(' || COMPOUND.test(first) || (!isFor && first === ';')) return undefined;
  const semicolon = (from: number): number => tokens.findIndex(({ text }, at) => at >= from && text === ';');
  const condition = isFor ? semicolon(2) + 1 : 2;
  const conditionEnd = isFor ? semicolon(condition) : close;
  const end = first === '{' ? closing(tokens, close + 1) : semicolon(close);
  const isWhole = condition > 0 && condition <= conditionEnd && conditionEnd <= close;
  return isWhole && end > close && end < tokens.length ? { condition, conditionEnd, end } : undefined;
}

/** `repeated` is all that runs in each round, beginning with a condition of that length. */
function mayEnd(
  repeated: Token[],
  length: number,
  outline: Outline,
  opaque: Set<string | undefined>,
): boolean {
  if (repeated.some(({ kind, text }) => kind === 'directive' || EXIT.test(text) || opaque.has(text)))
    return true;
  const writes = (name: string): boolean => outline.functions.has(name) || WRITING_BUILT_IN.test(name);
  const tested = new Set(
    repeated.slice(0, length).flatMap(({ kind, text }) => (kind === 'word' ? text : [])),
  );
  if ([...tested].some(writes)) return true;
  if (repeated.some(({ text }, at) => tested.has(text) && mayChange(repeated, at, writes))) return true;
  const fixed = new Set(globalsWith(outline, 'const', 'uniform'));
  const testsGlobal = outline.globals.some((global) => tested.has(global.name.text) && !fixed.has(global));
  return testsGlobal && repeated.some(({ text }) => outline.functions.has(text));
}

function mayChange(tokens: Token[], at: number, writes: (callee: string) => boolean): boolean {
  let after = at + 1;
  for (let text = tokens[after]?.text; text === '.' || text === '['; text = tokens[after]?.text) {
    after = text === '.' ? after + 2 : closing(tokens, after) + 1;
  }
  const [previous = '', next = ''] = [tokens[at - 1]?.text, tokens[after]?.text];
  if (previous === '++' || previous === '--' || CHANGE.test(next)) return true;
  if (!/^[(,]$/.test(previous) || !/^[),]$/.test(next)) return false;
  // It stands alone in brackets, so it may be an `out` argument.
  let open = at;
  for (let depth = 0; open > 0 && depth <= 0; ) depth += nesting(tokens[--open]);
  const callee = tokens[open - 1];
  return callee?.kind !== 'word' || writes(callee.text);
}
