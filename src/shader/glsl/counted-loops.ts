// A compiler may drop a loop that can never end, and all that follows it, so such a shader runs fast and
// draws rubbish. In a trial build every loop counts its rounds, and so has a way out and can't be dropped.
import type { Pass } from '../../protocol/program.ts';
import { expandMacros } from './expand.ts';
import { globalsWith, outlineOf } from './outline.ts';
import { closing, generated, type Token } from './tokens.ts';

/** For one pixel. No moving picture takes as many, and a GPU is through them before its driver resets it. */
const MAX_ROUNDS = 1_000_000;

/** Mesa's software driver cuts every loop short once 65535 rounds are spent. The last loop here shows that. */
const COUNTER = `uniform int glisten_zero;
int glisten_rounds = 0;
bool glisten_goes_on() { return ++glisten_rounds < ${MAX_ROUNDS}; }
bool glisten_ran_away() {
  int n = 0;
  while (n < 3 + glisten_zero) n++;
  return n < 3 || glisten_rounds >= ${MAX_ROUNDS};
}`;
const DISCARD = 'void glisten_discard() { if (!glisten_ran_away()) discard; }';
const WHITE = '#version 330 core\nout vec4 colour;\nvoid main() { colour = vec4(1.0); }';
const RENAMES = new Map([
  ['main', 'glisten_counted'],
  ['discard', 'glisten_discard()'],
]);

const hasLoop = (text: string): boolean => /\b(for|while)\b/.test(text);

/** The text with counting loops, and `ending` to follow its `main`. */
function counted(tokens: Token[], prelude: string, ending: string): string {
  const words = tokens.map(({ text, parts }) =>
    parts ? `\n#${text} ${parts.map((part) => part.text).join(' ')}\n` : (RENAMES.get(text) ?? text),
  );
  for (const [at, { text, parts }] of tokens.entries()) {
    if (parts || (text !== 'for' && text !== 'while')) continue;
    const close = closing(tokens, at + 1);
    if (text === 'while') words[at + 1] += 'glisten_goes_on() && (';
    words[close] += text === 'while' ? ')' : ' if (!glisten_goes_on()) break; else';
  }
  const start = tokens.findIndex(({ parts }) => !parts);
  words.splice(start, 0, prelude);
  return `${words.join(' ').trimStart()}\nvoid main() { glisten_counted(); ${ending} }\n`;
}

/**
 * Passes that stand in for this one, and draw white where a loop runs away and nothing elsewhere. They
 * have no use for the shader's colours, so the compiler keeps only what steers its loops.
 */
export function countingPasses(pass: Pass): Pass[] {
  const passes: Pass[] = [];
  if (hasLoop(pass.vertex)) {
    const ending = 'gl_PointSize = 4.0; gl_Position = vec4(vec3(glisten_ran_away() ? 0.0 : 9.0), 1.0);';
    const vertex = counted(expandMacros(generated(pass.vertex)), COUNTER, ending);
    const geometry = { primitive: 'points', count: pass.geometry?.count ?? 3 } as const;
    passes.push({ ...pass, vertex, fragment: WHITE, geometry });
  }
  const tokens = hasLoop(pass.fragment) ? expandMacros(generated(pass.fragment)) : [];
  const output = globalsWith(outlineOf(tokens), 'out').find(({ declaration }) => declaration.type === 'vec4');
  if (output) {
    const ending = `glisten_discard(); ${output.name.text} = vec4(1.0);`;
    const geometry = pass.geometry && { ...pass.geometry, blend: undefined };
    passes.push({ ...pass, fragment: counted(tokens, `${COUNTER}\n${DISCARD}`, ending), geometry });
  }
  return passes;
}
