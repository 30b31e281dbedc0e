import { Edits } from './edits.ts';
import { closing, generated, type Token } from './tokens.ts';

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
function separateSigns(tokens: Token[], macros: ReadonlySet<string>): Token[] {
  return macros.size === 0 ? tokens : spaced(tokens, ({ text }) => macros.has(text));
}

/**
 * A variable may share its name with a macro that has parameters. In `dot(a, sun)`, Mesa then counts the bracket
 * as the macro's, and loses the ends of the lines that follow. An empty macro before the bracket stops that.
 */
function guardBareMacros(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  const names = new Set<string>();
  let isNeeded = false;
  for (let at = 0; at < tokens.length; at++) {
    const { text, parts: [name, bracket] = [] } = tokens[at] as Token;
    if (text === 'define' && name && bracket?.text === '(' && !bracket.gap) names.add(name.text);
    const next = names.has(text) && tokens[at + 1]?.text;
    if (next === '(') at = closing(tokens, at + 1);
    if (next !== ')') continue;
    edits.insertBefore(at + 1, 'glisten_nothing');
    isNeeded = true;
  }
  return isNeeded ? [...generated('#define glisten_nothing\n'), ...edits.apply()] : tokens;
}

/** Mesa refuses a `#` in a macro's body, where browsers wait until the macro is used. */
function withoutUnusedHashes(tokens: Token[]): Token[] {
  const isUsed = (name: Token | undefined): boolean =>
    tokens.some((token) =>
      (token.parts ?? [token]).some((part) => part !== name && part.text === name?.text),
    );
  return tokens.filter(
    ({ text, parts = [] }) =>
      text !== 'define' || !parts.some((part) => part.text === '#') || isUsed(parts[0]),
  );
}

/** Works around the places where Mesa's preprocessor differs from a browser's. */
export function suitMesa(tokens: Token[], macros: ReadonlySet<string>): Token[] {
  return guardBareMacros(separateSigns(withoutUnusedHashes(tokens), macros));
}
