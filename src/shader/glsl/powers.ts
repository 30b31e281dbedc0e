import { closing, type Token } from './tokens.ts';

const NAME = 'glisten_whole_pow';
const DEFINITION = `float ${NAME}(float x, float n) { return x * x * (n > 2.0 ? x : 1.0) * (n > 3.0 ? x : 1.0); }\n`;
const SMALL_WHOLE = /^[234](\.0*)?f?$/;

/**
 * GLSL leaves `pow` of a negative number undefined, but the compilers that most authors have turn
 * `pow(x, 3.0)` into a product, and shaders count on its sign.
 */
export function multiplySmallPowers(tokens: Token[]): { tokens: Token[]; prelude: string } {
  let prelude = '';
  let inConstant = false;
  const rewritten = tokens.map((token, at) => {
    if (token.text === 'const' || token.text === ';' || token.text === '{')
      inConstant = token.text === 'const';
    if (token.text !== 'pow' || inConstant || tokens[at + 1]?.text !== '(') return token;
    const close = closing(tokens, at + 1);
    if (tokens[close - 2]?.text !== ',' || !SMALL_WHOLE.test(tokens[close - 1]?.text ?? '')) return token;
    prelude = DEFINITION;
    return { ...token, text: NAME };
  });
  return { tokens: rewritten, prelude };
}
