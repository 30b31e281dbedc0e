import { functionsOf } from './functions.ts';
import { renameWords, type Token } from './tokens.ts';

/** A result and its parameters, then the built-ins of that shape. T is a float or a vector, I the same of ints. */
const SHAPES: readonly [string, string][] = [
  ['T T', 'radians degrees sin cos tan asin acos atan sinh cosh tanh exp log exp2 log2 sqrt inversesqrt'],
  ['T T', 'abs sign floor ceil round trunc fract normalize'],
  ['T T T', 'pow atan mod min max step reflect'],
  ['T T float', 'mod min max'],
  ['T float T', 'step'],
  ['T T T T', 'clamp mix smoothstep faceforward fma'],
  ['T T float float', 'clamp'],
  ['T T T float', 'mix refract'],
  ['T float float T', 'smoothstep'],
  ['float T', 'length'],
  ['float T T', 'distance dot'],
  ['vec3 vec3 vec3', 'cross'],
  ['I I', 'abs sign'],
  ['I I I', 'min max'],
  ['I I I I', 'clamp'],
  ['vec4 sampler2D vec2', 'texture'],
  ['vec4 sampler1D float', 'texture'],
];
const WIDTHS = [
  ['float', 'int'],
  ['vec2', 'ivec2'],
  ['vec3', 'ivec3'],
  ['vec4', 'ivec4'],
] as const;
const BUILT_INS: ReadonlySet<string> = new Set(SHAPES.flatMap(([, names]) => names.split(' ')));

const ourName = (name: string): string => `glisten_${name}`;

/** Functions of our name for each form of the built-in, but for the forms in `taken`. */
function forwarders(name: string, taken: Set<string>): string[] {
  const shapes = SHAPES.filter(([, names]) => names.split(' ').includes(name));
  const forms = shapes.flatMap(([shape]) =>
    WIDTHS.map(([real, whole]) => shape.replaceAll('T', real).replaceAll('I', whole)),
  );
  return [...new Set(forms)].flatMap((form) => {
    const [result, ...types] = form.split(' ');
    if (taken.has(types.join())) return [];
    const parameters = types.map((type, index) => `${type} p${index}`).join(', ');
    const args = types.map((_, index) => `p${index}`).join(', ');
    return `${result} ${ourName(name)}(${parameters}) { return ${name}(${args}); }\n`;
  });
}

/**
 * In WebGL and on NVIDIA, `float max(vec3 v)` adds a form to the built-in. Elsewhere it hides all the others.
 * So such a function gets a new name, under which `prelude` offers the built-in's forms too.
 */
export function keepBuiltIns(tokens: Token[]): { tokens: Token[]; prelude: string } {
  const heads = functionsOf(tokens).filter(({ name }) => BUILT_INS.has(name));
  const firstAt = new Map(heads.toReversed().map(({ name, at }) => [name, at]));
  if (firstAt.size === 0) return { tokens, prelude: '' };
  const renamed = tokens.map((token, at): Token => {
    if (token.parts) {
      const rename = (word: string, next: Token | undefined): string | undefined =>
        firstAt.has(word) && next?.text === '(' ? ourName(word) : undefined;
      return { ...token, parts: renameWords(token.parts, rename) };
    }
    // A call before the author's function still means the built-in.
    const isTheirs = at >= (firstAt.get(token.text) ?? tokens.length) && tokens[at + 1]?.text === '(';
    return isTheirs && tokens[at - 1]?.text !== '.' ? { ...token, text: ourName(token.text) } : token;
  });
  const prelude = [...firstAt.keys()].flatMap((name) => {
    const own = heads.filter((head) => head.name === name);
    return forwarders(name, new Set(own.map(({ parameterTypes }) => parameterTypes.join())));
  });
  return { tokens: renamed, prelude: prelude.join('') };
}
