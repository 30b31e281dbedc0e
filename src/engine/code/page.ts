import { CODE_COLOURS, type DataTexture } from '../../protocol/frame.ts';

type CodeColour = keyof typeof CODE_COLOURS;

const COLOURS = Object.keys(CODE_COLOURS);
/** Texel 0 of a row describes it. Then come a line number of four digits, and a gap. */
const GUTTER = 7;
/** What the font has in place of a character outside Latin-1: a middle dot. */
const OTHER = 0xb7;
/** More than a page holds. */
const LONGEST_LINE = 4096;

const KEYWORDS =
  /^(?:break|case|const|continue|default|discard|do|else|false|flat|for|highp|if|in|inout|layout|lowp|mediump|out|precision|return|struct|switch|true|uniform|varying|while)$/;
const TYPES =
  /^(?:void|bool|u?int|float|double|[biud]?vec[234]|d?mat[234](?:x[234])?|[iu]?(?:sampler|image)(?:[123]D|Cube)\w*)$/;
const LEXEME =
  /(?<comment>\/\/.*|\/\*.*?(?:\*\/|$))|(?<keyword>^\s*#\s*\w+)|(?<string>"[^"]*"?)|(?<number>(?:\d+\.?|\.\d)(?:e[-+]|\w)*)|(?<word>[A-Za-z_]\w*)(?=(?<call>\s*\()?)|\S/g;

/** Folders in quotes or brackets, and in a comment any word that begins like a path or ends like a file. */
const QUOTED_FOLDERS =
  /(?<=["']|include\s*<|include\s+(?=[^"'<\s]))(?!https?:)[^"'<>]*[\\/](?=[^"'<>\\/]*(?:["'>]|$))/g;
const BARE_FOLDERS =
  /(?<![\w:/\\.)*])(?:(?:file:\/*|[A-Za-z]:|~|\.{1,2})?[\\/]+(?=\w)(?:[^\\/*]+[\\/]+)+|(?:[\p{L}\d_.-]+[\\/])+(?=[\p{L}\d_-]+\.(?:glsl|frag|fs|png|jpe?g|gif|mp4|mov|webm|wav|mp3)\b))/gu;

/** The audience sees a file's name at most, and never where it is. */
export function withoutPaths(line: string, inComment: boolean): string {
  const plain = /^\s*(?:\/\/)?#|["']/.test(line) ? line.replace(QUOTED_FOLDERS, '') : line;
  const start = inComment ? 0 : plain.search(/(?<=\/[/*])/);
  return start < 0 ? plain : plain.slice(0, start) + plain.slice(start).replace(BARE_FOLDERS, '');
}

const endsInComment = (line: string, inComment: boolean): boolean =>
  /\/\*(?!.*\*\/)/.test(((inComment ? '/* ' : '') + line).replace(/\/\*.*?\*\/|\/\/.*/g, ''));

function coloursOf(line: string, inComment: boolean): CodeColour[] {
  const colours = new Array<CodeColour>(line.length).fill('plain');
  const lead = inComment ? '/* ' : '';
  for (const { 0: text, index, groups = {} } of (lead + line).matchAll(LEXEME)) {
    const { word, call } = groups;
    const kind = (['comment', 'keyword', 'string', 'number'] as const).find(
      (name) => groups[name] !== undefined,
    );
    const named =
      word &&
      (KEYWORDS.test(word) ? 'keyword' : TYPES.test(word) ? 'type' : call === undefined ? 'plain' : 'call');
    colours.fill(
      kind ?? (named || 'symbol'),
      Math.max(0, index - lead.length),
      index - lead.length + text.length,
    );
  }
  return colours;
}

/** A line's rows on a page of that many columns. It breaks after a space if it can, and goes on further in. */
function wrap(line: string, columns: number): { start: number; end: number; column: number }[] {
  const hanging = GUTTER + Math.min(line.search(/\S|$/) + 4, Math.floor((columns - GUTTER) / 3));
  const rows = [];
  for (let start = 0, column = GUTTER; rows.length === 0 || start < line.length; column = hanging) {
    const room = columns - column;
    const space = start + room < line.length ? line.slice(start, start + room).lastIndexOf(' ') + 1 : 0;
    const end = Math.min(line.length, start + (space > room / 2 ? space : room));
    rows.push({ start, end, column });
    start = end;
  }
  return rows;
}

export function rowsOf(line: string, columns: number): number {
  return wrap(line.slice(0, LONGEST_LINE), columns).length;
}

/** Lays out the lines from `top` on, and only as many as fill the page. */
export function layOut(
  lines: string[],
  lit: Set<number>,
  top: number,
  { width, height }: { width: number; height: number },
): DataTexture {
  const data = new Uint8Array(width * height * 4);
  const above = lines.slice(0, top);
  const opened = above.findLastIndex((line) => line.includes('/*'));
  let inComment =
    opened >= 0 &&
    above.slice(opened).reduce((open, line) => endsInComment(line.slice(0, LONGEST_LINE), open), false);
  let row = 0;
  const put = (column: number, character: string, colour: CodeColour): void => {
    const code = character.codePointAt(0) ?? OTHER;
    const glyph = (code >= 0x20 && code < 0x7f) || (code >= 0xa0 && code <= 0xff) ? code : OTHER;
    data.set([glyph, COLOURS.indexOf(colour)], (row * width + column) * 4);
  };
  for (let index = top; index < lines.length && row < height; index++) {
    const whole = (lines[index] ?? '').slice(0, LONGEST_LINE);
    const line = withoutPaths(whole, inComment);
    const colours = coloursOf(line, inComment);
    inComment = endsInComment(whole, inComment);
    for (const [place, digit] of [
      ...String(index + 1)
        .slice(-4)
        .padStart(4),
    ].entries())
      put(1 + place, digit, 'number of line');
    for (const { start, end, column } of wrap(line, width).slice(0, height - row)) {
      for (let at = start; at < end; at++) put(column + at - start, line.charAt(at), colours[at] ?? 'plain');
      data.set([0, 0, line ? column + end - start : GUTTER - 2, lit.has(index) ? 255 : 0], row++ * width * 4);
    }
  }
  return { width, height, channels: 4, data };
}
