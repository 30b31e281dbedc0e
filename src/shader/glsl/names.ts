import { RENAMED } from '../../protocol/program.ts';
import type { Outline } from './outline.ts';
import { renameWords, type Token } from './tokens.ts';

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Reserved by GLSL and used for nothing. Some compilers let them through as names. */
const RESERVED =
  words(`common partition active asm class union enum typedef template this resource goto inline
  noinline public static extern external interface long short half fixed unsigned superp input output filter
  sizeof cast namespace using packed hvec2 hvec3 hvec4 fvec2 fvec3 fvec4`);

/** Keywords that came after GLSL 1.10, so that an older shader may have them as names. */
const NEWER_KEYWORDS =
  words(`sample patch buffer shared precise subroutine coherent volatile restrict readonly
  writeonly smooth flat noperspective centroid layout switch case default row_major`);
const NEWER_TYPE = /^(double|uint|[ud]vec[234]|d?mat[234]x[234]|dmat[234])$/;

/** We call the author's `main` from our own, and declare the variables that a core context lacks. */
const TAKEN_OVER = words('main gl_FragColor gl_TexCoord gl_Color');

const OLD_LOOKUP = /^(?:texture(?:[123]D|2DRect|Cube))((?:Proj)?(?:Lod|Grad)?)(?:EXT|ARB|OES)?$/;
const ENDS_A_NAME = /^[=;,()[{]$/;
const NOT_A_TYPE = /^(return|else|do|case|const|uniform|in|out|inout|flat|highp|mediump|lowp)$/;

type Declared = Map<string, 'function' | 'variable'>;

/** Those of the words that are somewhere declared, as in `float sample = `, or `float a, sample;`. */
function declaredNames(tokens: Token[], among: (word: string) => boolean): Declared {
  const found: Declared = new Map();
  let inLayout = false;
  tokens.forEach(({ kind, text }, index) => {
    if (inLayout) inLayout = text !== ')';
    else if (kind === 'word' && among(text)) {
      const [previous, next] = [tokens[index - 1], tokens[index + 1]?.text ?? ''];
      const typed = previous?.kind === 'word' && !NOT_A_TYPE.test(previous.text);
      // After a comma, `uint[3] a` and the `uint)` of a prototype are types.
      const listed = previous?.text === ',' && (!NEWER_TYPE.test(text) || next === '=' || next === ';');
      if (next === '(' && text === 'layout' && !typed) inLayout = true;
      else if (next === '(' && typed) found.set(text, 'function');
      else if (next !== '(' && (typed || listed) && ENDS_A_NAME.test(next)) found.set(text, 'variable');
    }
  });
  return found;
}

/**
 * Moves the author's names out of the way of today's keywords, and updates `texture2D` and its kin.
 * `hostNames` are the variables that the host declares for the author.
 */
export function moderniseNames(tokens: Token[], outline: Outline, hostNames: string[]): Token[] {
  const updates = new Map([['gl_FragDepthEXT', 'gl_FragDepth']]);
  for (const word of outline.words.keys()) {
    const suffix = OLD_LOOKUP.exec(word)?.[1];
    const isBuiltIn = !outline.functions.has(word) && !outline.macros.has(word);
    if (suffix !== undefined && isBuiltIn) updates.set(word, `texture${suffix}`);
  }
  const needed = new Set(updates.values());
  const mayClash = (word: string): boolean =>
    NEWER_KEYWORDS.has(word) || NEWER_TYPE.test(word) || needed.has(word);
  const declared = declaredNames(tokens, mayClash);
  for (const name of hostNames.filter(mayClash)) declared.set(name, 'variable');

  return renameWords(tokens, (word, next) => {
    // A variable called `texture` does not make every call of texture() the author's.
    if (needed.has(word) && declared.get(word) === 'variable' && next?.text === '(') return undefined;
    return RESERVED.has(word) || TAKEN_OVER.has(word) || declared.has(word)
      ? RENAMED + word
      : updates.get(word);
  });
}
