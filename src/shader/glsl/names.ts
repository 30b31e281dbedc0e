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
  writeonly smooth flat noperspective centroid layout double uint switch case default row_major`);

const OLD_LOOKUP = /^(?:texture(?:[123]D|2DRect|Cube))((?:Proj)?(?:Lod|Grad)?)(?:EXT|ARB|OES)?$/;
const ENDS_A_NAME = /^[=;,()[{]$/;

/** Whether `word` is somewhere declared, as in `float sample = `, or `float a, sample;`. */
function declaredNames(
  tokens: Token[],
  among: (word: string) => boolean,
): Map<string, 'function' | 'variable'> {
  const found = new Map<string, 'function' | 'variable'>();
  let layoutEnds = false;
  tokens.forEach(({ kind, text }, index) => {
    if (layoutEnds) layoutEnds = text !== ')';
    else if (kind === 'word' && among(text)) {
      const [previous, next] = [tokens[index - 1], tokens[index + 1]?.text ?? ''];
      const typed =
        previous?.kind === 'word' && !/^(return|else|do|uniform|in|out|flat)$/.test(previous.text);
      if (next === '(' && typed) found.set(text, 'function');
      else if (next === '(') layoutEnds = text === 'layout';
      else if ((typed || previous?.text === ',') && ENDS_A_NAME.test(next)) found.set(text, 'variable');
    }
  });
  return found;
}

function freeName(word: string, outline: Outline): string {
  let name = `${word}_`;
  for (let count = 1; outline.words.has(name); count++) name = `${word}_${count}`;
  return name;
}

/** Tokens with new names, and the author's word for each new name. */
export interface Renaming {
  tokens: Token[];
  renamed: Map<string, string>;
}

/** Moves the author's names out of the way of today's keywords, and updates `texture2D` and its kin. */
export function moderniseNames(tokens: Token[], outline: Outline): Renaming {
  const lookups = new Map<string, string>();
  for (const word of outline.words.keys()) {
    const suffix = OLD_LOOKUP.exec(word)?.[1];
    if (suffix !== undefined && !outline.functions.has(word) && !outline.macros.has(word)) {
      lookups.set(word, `texture${suffix}`);
    }
  }
  const needed = new Set(lookups.values());
  const declared = declaredNames(tokens, (word) => NEWER_KEYWORDS.has(word) || needed.has(word));
  const renamed = new Map<string, string>();
  const renamedTokens = renameWords(tokens, (word, next) => {
    if (lookups.has(word) && next?.text !== ';' && next?.text !== '=') return lookups.get(word);
    if (!RESERVED.has(word) && !declared.has(word)) return undefined;
    // A variable called `texture` does not make every call of texture() the author's.
    if (needed.has(word) && declared.get(word) === 'variable' && next?.text === '(') return undefined;
    const name = freeName(word, outline);
    renamed.set(name, word);
    return name;
  });
  return { tokens: renamedTokens, renamed };
}

export function newNameOf(word: string, renamed: Renaming['renamed']): string | undefined {
  return [...renamed].find(([, authors]) => authors === word)?.[0];
}
