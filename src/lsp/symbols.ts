import { type Position, Range } from 'vscode-languageserver';
import { functionsOf } from '../shader/glsl/functions.ts';
import { declarationAt, outlineOf, type Variable } from '../shader/glsl/outline.ts';
import { closing, nesting, type SourceFile, spell, type Token } from '../shader/glsl/tokens.ts';

/** Something that a shader can refer to by name. */
export interface Name {
  name: string;
  kind: 'function' | 'variable' | 'constant' | 'uniform' | 'macro' | 'type' | 'keyword';
  /** Its declaration, as GLSL. */
  detail: string;
  comment: string;
  /** Where an author declared it: its name, and the last token of its definition. */
  place?: { token: Token; last: Token };
  /** A uniform that has to be declared before it is used. */
  needsDeclaring?: boolean;
}

const MAX_DETAIL = 200;

export function rangeOf({ line, column }: Token, last: Token): Range {
  return Range.create(line - 1, column - 1, last.line - 1, last.column - 1 + last.text.length);
}

function isBefore({ line, column }: Token, position: Position): boolean {
  return line - 1 < position.line || (line - 1 === position.line && column - 1 <= position.character);
}

/** Finds the comments of a file's declarations. */
class Comments {
  /** By the line that they end on, those with no code before them. */
  private readonly above = new Map<number, { line: number; text: string }>();
  private readonly trailing = new Map<number, string>();

  constructor({ comments, text: whole }: SourceFile) {
    const lines = whole.split('\n');
    for (const { line, column, text } of comments) {
      const plain = text.replace(/^[ \t]*[*/]*[ \t]?/gm, '').trim();
      if (/\S/.test(lines[line - 1]?.slice(0, column - 1) ?? '')) this.trailing.set(line, plain);
      else this.above.set(line + text.split('\n').length - 1, { line, text: plain });
    }
  }

  /** The comments that end just above the line `first`, and the one at the end of `line`. */
  of(first: number, line: number): string {
    const parts = [this.trailing.get(line) ?? ''];
    for (let at = this.above.get(first - 1); at; at = this.above.get(at.line - 1)) parts.unshift(at.text);
    return parts.join('\n').trim();
  }
}

function named(kind: Name['kind'], token: Token, last: Token, detail: string, comment = ''): Name {
  const brief = detail.length > MAX_DETAIL ? `${detail.slice(0, MAX_DETAIL)}…` : detail;
  return { name: token.text, kind, detail: brief, comment, place: { token, last } };
}

function variableName({ name, at, end, declaration }: Variable, tokens: Token[], comment?: string): Name {
  const { qualifiers, start, declarators } = declaration;
  const kind = qualifiers.includes('uniform')
    ? 'uniform'
    : qualifiers.includes('const')
      ? 'constant'
      : 'variable';
  const detail = `${spell(tokens.slice(start, declarators[0]?.at))} ${spell(tokens.slice(at, end))}`;
  return named(kind, name, tokens[end] ?? name, detail, comment);
}

/** What a file declares at top level, in every branch, in the order written. */
export function namesIn(file: SourceFile): Name[] {
  const { tokens } = file;
  const comments = new Comments(file);
  const names: Name[] = [];
  const heads = functionsOf(tokens);
  for (const { at, body } of heads) {
    const [type, name] = [tokens[at - 1], tokens[at]] as [Token, Token];
    const end = closing(tokens, at + 1);
    const last = tokens[body?.close ?? end] ?? tokens.at(-1) ?? name;
    names.push(
      named('function', name, last, spell(tokens.slice(at - 1, end + 1)), comments.of(type.line, name.line)),
    );
  }
  // One comment may stand over a run of declarations.
  let run = { first: 0, last: -1 };
  for (const variable of outlineOf(tokens).globals) {
    const { line } = variable.name;
    const joins = line - run.last <= 1 && !comments.of(line, 0);
    run = { first: joins ? run.first : line, last: line };
    names.push(variableName(variable, tokens, comments.of(run.first, line)));
  }
  tokens.forEach((token, at) => {
    const { text, parts, line } = token;
    const next = tokens[at + 1];
    if (text === 'define' && parts?.[0]) {
      const isGuard = at === 1 && parts.length === 1 && tokens[0]?.text === 'ifndef';
      const last = parts.at(-1) as Token;
      if (!isGuard)
        names.push(named('macro', parts[0], last, `#define ${spell(parts)}`, comments.of(line, line)));
    } else if (text === 'struct' && next?.kind === 'word') {
      const end = closing(tokens, at + 2);
      names.push(
        named('type', next, tokens[end] ?? next, spell(tokens.slice(at, end + 1)), comments.of(line, line)),
      );
    }
  });
  return names.sort((a, b) => (a.place?.token.line ?? 0) - (b.place?.token.line ?? 0));
}

/** The parameters and local variables that can be seen from a position, innermost first. */
export function localsAt({ tokens }: SourceFile, position: Position): Name[] {
  const cursor = tokens.findLastIndex((token) => isBefore(token, position));
  const head = functionsOf(tokens).find(({ at, body }) => body && at < cursor && cursor < body.close);
  if (!head?.body) return [];
  const locals: Name[] = [];
  let start = head.at + 2;
  for (let at = start; at < head.body.open; at++) {
    if (tokens[at]?.text !== ',' && at < head.body.open - 1) continue;
    const words = tokens.slice(start, at);
    const name = words.findLast(({ kind }, index) => kind === 'word' && words[index - 1]?.text !== '[');
    if (name && name !== words[0]) locals.push(named('variable', name, name, spell(words)));
    start = at + 1;
  }
  for (let at = head.body.open + 1; at <= cursor; at++) {
    const [previous, token] = [tokens[at - 1], tokens[at]] as [Token, Token];
    // A block that has ended hides its variables, and so does a loop that has.
    const after = token.text === 'for' ? closing(tokens, at + 1) + 1 : at;
    if (tokens[after]?.text === '{' && closing(tokens, after) < cursor) at = closing(tokens, after);
    else if (previous.kind === 'directive' || previous.text === ';' || nesting(previous) !== 0) {
      const declaration = declarationAt(tokens, at);
      for (const declarator of declaration?.declarators ?? []) {
        if (declaration && declarator.at <= cursor)
          locals.push(variableName({ ...declarator, declaration }, tokens));
      }
    }
  }
  return locals.reverse();
}
