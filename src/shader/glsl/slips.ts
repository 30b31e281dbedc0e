import { Edits } from './edits.ts';
import { functionsOf } from './functions.ts';
import { closing, type Token } from './tokens.ts';

/** `#define HALF(1./2.)` has no parameters, so its bracket begins the body. */
function withSpacedBody(token: Token): Token {
  const [name, bracket, ...rest] = token.parts ?? [];
  if (token.text !== 'define' || !name || bracket?.text !== '(' || bracket.gap) return token;
  const list = rest.slice(0, closing([bracket, ...rest], 0) - 1);
  const isParameters = list.every(({ kind, text }) => kind === 'word' || text === ',');
  return isParameters ? token : { ...token, parts: [name, { ...bracket, gap: ' ' }, ...rest] };
}

/** Mends slips that NVIDIA's compiler reads as they were meant, so that their authors never saw them. */
export function mendSlips(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  const hasLengthField = tokens.some(
    ({ text }, at) =>
      text === 'length' && tokens[at - 1]?.text !== '.' && /^[;,[]$/.test(tokens[at + 1]?.text ?? ''),
  );
  tokens.forEach(({ kind, text }, at) => {
    if (kind === 'number' && /^\d+[fF]$/.test(text)) edits.replace(at, `${text.slice(0, -1)}.0`);
    const isBareLength = text === 'length' && tokens[at - 1]?.text === '.' && tokens[at + 1]?.text !== '(';
    if (isBareLength && !hasLengthField) edits.insertBefore(at + 1, '()');
  });
  for (const { at } of functionsOf(tokens)) if (tokens[at - 2]?.text === 'const') edits.remove(at - 2);
  return edits.apply().map(withSpacedBody);
}
