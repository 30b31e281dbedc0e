/** A position in an author's file. Generated text has no file. */
export interface SourcePlace {
  file?: SourceFile;
  /** From 1. */
  line: number;
  column: number;
}

export interface Token extends SourcePlace {
  /** A `stray` is nothing that GLSL has: a character from outside it, or a comment that never ends. */
  kind: 'word' | 'number' | 'symbol' | 'string' | 'directive' | 'stray';
  /** For a directive, its name without the `#`. */
  text: string;
  /** What separates it from the token before. */
  gap: '' | ' ' | '\n';
  /** The rest of a directive's line. */
  parts?: Token[];
}

export interface Comment extends SourcePlace {
  /** Without the comment marks. */
  text: string;
  block: boolean;
}

export interface SourceFile {
  /** As the user would name it. */
  name: string;
  /** Absolute. */
  path: string;
  text: string;
  tokens: Token[];
  comments: Comment[];
}

/** The directive that glslr's `//#include name` becomes. Its one part is the rest of the line. */
export const COMMENT_INCLUDE = '//include';

const LEXEME = new RegExp(
  [
    // Besides white space: what pasting from a web page or an old editor leaves behind.
    /((?:[^\S\n]|[\0\cZ\u200b-\u200d\u2060])+)/,
    /([A-Za-z_]\w*)/,
    /(0[xX][\da-fA-F]+\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\w*)/,
    /(\/\/(?:\\\n|[^\n])*|\/\*[\s\S]*?(?:\*\/|$))/,
    /(<<=|>>=|\+\+|--|<<|>>|&&|\|\||\^\^|##|[-+*/%<>=!&|^]=|[-+*/%<>=!&|^~?:;,.(){}[\]#])/,
    /("[^"\n]*")/,
    /\\[ \t]*\n|[\s\S]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'gu',
);
const GLSLR_INCLUDE = /^\/\/#include(?:[ \t]+|(?=["<]))(\S.*)/;

export function sourceFile(name: string, path: string, text: string): SourceFile {
  const file: SourceFile = { name, path, text, tokens: [], comments: [] };
  file.tokens = tokenize(text, file);
  return file;
}

/** Tokens for text of our own, to stand among the author's. */
export function generated(text: string): Token[] {
  const tokens = tokenize(text, undefined);
  if (tokens[0] && !text.includes('\n')) tokens[0].gap = ' ';
  return tokens;
}

function tokenize(text: string, file: SourceFile | undefined): Token[] {
  const tokens: Token[] = [];
  let directive: Token | undefined;
  let gap: Token['gap'] = '\n';
  let line = 1;
  let lineStart = 0;

  const add = (kind: Token['kind'], lexeme: string, column: number): void => {
    const token: Token = { kind, text: lexeme, gap, file, line, column };
    if (directive?.text === '' && kind === 'word') directive.text = lexeme;
    else if (directive) directive.parts?.push(token);
    else if (lexeme === '#' && gap === '\n') {
      directive = { ...token, kind: 'directive', text: '', parts: [] };
      tokens.push(directive);
    } else tokens.push(token);
    gap = '';
  };

  const addComment = (comment: string, column: number): void => {
    const block = comment[1] === '*';
    const included = gap === '\n' ? GLSLR_INCLUDE.exec(comment)?.[1] : undefined;
    if (included) {
      const name: Token = { kind: 'string', text: included, gap: ' ', file, line, column };
      tokens.push({ ...name, kind: 'directive', text: COMMENT_INCLUDE, gap, parts: [name] });
    } else if (block && (comment.length < 4 || !comment.endsWith('*/'))) add('stray', '/*', column);
    else file?.comments.push({ text: comment.slice(2, block ? -2 : undefined), block, file, line, column });
    if (!directive && comment.includes('\n')) gap = '\n';
    gap ||= ' ';
  };

  for (const match of text.replace(/\\$/, '').matchAll(LEXEME)) {
    const [lexeme, space, word, number, comment, symbol, string] = match;
    const column = match.index - lineStart + 1;
    if (space) gap ||= ' ';
    else if (word) add('word', word, column);
    else if (symbol) add('symbol', symbol, column);
    else if (number) add('number', number, column);
    else if (string) add('string', string, column);
    else {
      if (comment) addComment(comment, column);
      else if (lexeme === '\n') [directive, gap] = [undefined, '\n'];
      else if (!lexeme.endsWith('\n')) add('stray', lexeme, column);
      for (let at = lexeme.indexOf('\n'); at >= 0; at = lexeme.indexOf('\n', at + 1)) {
        line++;
        lineStart = match.index + at + 1;
      }
    }
  }
  return tokens;
}

/** Tokens as one line of text. */
export function spell(tokens: Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.gap ? ' ' : '') + token.text).join('');
}

/** The index of the bracket that closes the one at `open`, or the end of the list. */
export function closing(tokens: Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    depth += nesting(tokens[index]);
    if (depth <= 0) return index;
  }
  return tokens.length;
}

/** 1 for an opening bracket of any kind, -1 for a closing one. */
export function nesting(token: Token | undefined): number {
  if (token?.kind !== 'symbol') return 0;
  if (token.text === '(' || token.text === '[' || token.text === '{') return 1;
  return token.text === ')' || token.text === ']' || token.text === '}' ? -1 : 0;
}

/** Gives words new names, in macros too. `rename` answers undefined for a word that stays. */
export function renameWords(
  tokens: Token[],
  rename: (word: string, next: Token | undefined, previous: Token | undefined) => string | undefined,
): Token[] {
  return tokens.map((token, index) => {
    if (token.parts) return { ...token, parts: renameWords(token.parts, rename) };
    const text = token.kind === 'word' ? rename(token.text, tokens[index + 1], tokens[index - 1]) : undefined;
    return text === undefined ? token : { ...token, text };
  });
}
