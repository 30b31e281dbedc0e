import type { Token } from './tokens.ts';

const isSign = (token: Token | undefined): boolean => token?.text === '-' || token?.text === '+';

function spaced(tokens: Token[], mayExpand: (word: Token) => boolean): Token[] {
  return tokens.map((token, at): Token => {
    const before = tokens[at - 1];
    if (token.text === 'define' && token.parts) return { ...token, parts: spaced(token.parts, () => true) };
    if (token.gap || !before) return token;
    const word = isSign(before) ? token : isSign(token) && before;
    return word && word.kind === 'word' && mayExpand(word) ? { ...token, gap: ' ' } : token;
  });
}

/** Mesa expands macros as text, so that `-x` with `-1.0` for x becomes a decrement. A space keeps the signs apart. */
export function separateSigns(tokens: Token[], macros: ReadonlySet<string>): Token[] {
  return macros.size === 0 ? tokens : spaced(tokens, ({ text }) => macros.has(text));
}
