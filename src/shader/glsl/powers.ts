import { functionsOf } from './functions.ts';
import { closing, nesting, type Token } from './tokens.ts';

const NAME = 'glisten_whole_pow';
const DEFINITION = `float ${NAME}(float x, float n) { return x * x * (n > 2.0 ? x : 1.0) * (n > 3.0 ? x : 1.0); }\n`;
const SMALL_WHOLE = /^[234](\.0*)?f?$/;

/** Where the declaration, the parameter list or the label that begins at `start` ends. */
function endOfConstant(tokens: Token[], start: number): number {
  const last = tokens[start]?.text === 'case' ? ':' : ';';
  let at = start;
  for (; at < tokens.length && tokens[at]?.text !== last && nesting(tokens[at]) >= 0; at++) {
    if (nesting(tokens[at]) > 0) at = closing(tokens, at);
  }
  return at;
}

/**
 * GLSL leaves `pow` of a negative number undefined, but the compilers that most authors have turn
 * `pow(x, 3.0)` into a product, and shaders count on its sign.
 */
export function multiplySmallPowers(tokens: Token[]): { tokens: Token[]; prelude: string } {
  if (tokens.some(({ text, parts }) => text === 'define' && parts?.[0]?.text === 'pow'))
    return { tokens, prelude: '' };
  let prelude = '';
  const functions = functionsOf(tokens);
  let constantUntil = 0;
  const rewritten = tokens.map((token, at) => {
    // A constant expression may call a built-in, but not a function of ours.
    if (token.text === '[') constantUntil = Math.max(constantUntil, closing(tokens, at));
    if (token.text === 'case' || token.text === 'const')
      constantUntil = Math.max(constantUntil, endOfConstant(tokens, at));
    if (token.text !== 'pow' || at < constantUntil || tokens[at + 1]?.text !== '(') return token;
    if (!functions.some(({ body }) => body && at > body.open && at < body.close)) return token;
    const close = closing(tokens, at + 1);
    if (tokens[close - 2]?.text !== ',' || !SMALL_WHOLE.test(tokens[close - 1]?.text ?? '')) return token;
    prelude = DEFINITION;
    return { ...token, text: NAME };
  });
  return { tokens: rewritten, prelude };
}
