import type { Token } from './tokens.ts';

const MAX_INDENT = 32;

/** Source for the driver, with the tokens of each line, which lead back to the author's files. */
export interface Listing {
  text: string;
  lines: Token[][];
}

/** Writes tokens out. No output line holds text of two of the author's lines, except in a macro. */
export function listingOf(tokens: Token[]): Listing {
  const lines: Token[][] = [];
  let current: Token[] | undefined;
  let origin: Token | undefined;
  for (const token of tokens) {
    if (token.parts) {
      lines.push([{ ...token, text: `#${token.text}` }, ...token.parts]);
      current = undefined;
      continue;
    }
    const moved = token.file && token.gap && (token.line !== origin?.line || token.file !== origin.file);
    if (token.file) origin = token;
    if (!current || token.gap === '\n' || moved) {
      current = [];
      lines.push(current);
    }
    current.push(token);
  }
  return { text: `${lines.map(lineText).join('\n')}\n`, lines };
}

function indentOf([first]: Token[]): number {
  return first?.gap === '\n' ? Math.min(first.column - 1, MAX_INDENT) : 0;
}

function lineText(line: Token[]): string {
  let text = ' '.repeat(indentOf(line));
  for (const token of line) text += token.gap && token !== line[0] ? ` ${token.text}` : token.text;
  return text;
}

/** The tokens of a line, each with the column at which Mesa counts it: any white space is one column. */
export function columnsOf(line: Token[]): { token: Token; column: number }[] {
  let next = indentOf(line) > 0 ? 2 : 1;
  return line.map((token, index) => {
    const column = index > 0 && token.gap ? next + 1 : next;
    next = column + token.text.length;
    return { token, column };
  });
}
