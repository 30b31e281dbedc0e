import { generated, renameWords, spell, type Token } from '../../glsl/tokens.ts';
import type { UniformSpec } from '../../types.ts';
import { builtInPass, NEAREST_CLAMP, type PassPlan, sampler2D } from '../dialect.ts';
import { KEYBOARD } from './channels.ts';

export const KEYS_BUFFER = 'glisten_keys';

/** A texel for each key, which says whether it is down, just pressed, toggled and just released. */
const KEY_STATES = `
  int key = int(gl_FragCoord.x);
  vec3 now;
  for (int row = 0; row < 3; row++) now[row] = texelFetch(keyboard, ivec2(key, row), 0).r;
  gl_FragColor = vec4(now, texelFetch(before, ivec2(key, 0), 0).r > now.r);`;

/** Runs of keys, by the code of the first. */
const KEY_RUNS: Record<number, string> = {
  8: 'Backspace Tab',
  13: 'Enter',
  16: 'Shift Ctrl Alt Pause Caps',
  27: 'Escape',
  32: 'Space PageUp PageDown End Home LeftArrow UpArrow RightArrow DownArrow',
  45: 'Insert Delete',
  48: '0 1 2 3 4 5 6 7 8 9',
  65: 'A B C D E F G H I J K L M N O P Q R S T U V W X Y Z LeftWindow RightWindows Select',
  96: '0 1 2 3 4 5 6 7 8 9 Multiply Add Comma Subtract Period Divide'.replace(/\w+/g, 'Numpad$&'),
  112: 'F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12',
  144: 'NumLock ScrollLock',
  186: 'SemiColon Equal Comma Dash Period ForwardSlash GraveAccent',
  219: 'OpenBracket BackSlash CloseBraket SingleQuote',
};

/** What `#iKeyboard` declares, but for the names in `own`. */
export function keyboardPrelude(isOwn: (name: string) => boolean): string {
  const codes = Object.entries(KEY_RUNS).flatMap(([first, names]) =>
    names.split(' ').map((name, at) => [`Key_${name}`, `const int Key_${name} = ${Number(first) + at};`]),
  );
  const tests = ['Down', 'Pressed', 'Toggled', 'Released'].map((state, at) => [
    `isKey${state}`,
    `bool isKey${state}(int key) { return texelFetch(${KEYS_BUFFER}, ivec2(key, 0), 0)[${at}] > 0.0; }`,
  ]);
  const lines = [...codes, ...tests].flatMap(([name = '', line]) => (isOwn(name) ? [] : line));
  return `uniform sampler2D ${KEYS_BUFFER};\n${lines.join('\n')}\n`;
}

export function keyboardPass(): PassPlan {
  const keyboard = sampler2D(KEYBOARD.texture, NEAREST_CLAMP);
  const before = sampler2D({ kind: 'buffer', name: KEYS_BUFFER }, NEAREST_CLAMP);
  return builtInPass(KEY_STATES, { keyboard, before }, KEYS_BUFFER);
}

/** A slider is declared as `#iUniform float speed = 1.0 in { 0.0, 4.0 } step 0.1`. */
export function asUniform(token: Token): Token[] {
  if (token.text !== 'iUniform' || !token.parts) return [token];
  const end = token.parts.findIndex(({ text }, at) => at > 1 && /^(in|step|;)$/.test(text));
  const declaration = token.parts.slice(0, end < 0 ? undefined : end);
  const typed = renameWords(declaration, (word) => (word === 'color3' ? 'vec3' : undefined));
  return [...generated('uniform'), ...typed, ...generated(';')];
}

export function sliderSpecs(tokens: Token[]): [string, UniformSpec][] {
  return tokens.flatMap(({ text, parts }): [string, UniformSpec][] => {
    const [type, name] = parts ?? [];
    if (text !== 'iUniform' || !parts || !name) return [];
    // A vector's bounds may be vectors.
    const bounds = /\bin ?\{(.*)\}/.exec(spell(parts))?.[1]?.replaceAll(' ', '');
    const numbers = bounds?.match(/(?<![\w.])-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/gi)?.map(Number) ?? [];
    const [min, max] = [Math.min(...numbers), Math.max(...numbers)];
    const widget = type?.text === 'color3' ? 'colour' : undefined;
    return [[name.text, { ...(min < max && { range: { min, max } }), ...(widget && { widget }) }]];
  });
}
