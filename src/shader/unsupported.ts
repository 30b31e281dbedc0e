import { errorAt, errorIn } from './diagnostics.ts';
import { globalsWith, type Outline } from './glsl/outline.ts';
import type { SourceFile, Token } from './glsl/tokens.ts';

/** Words that show what a file is, when it has no entry point that draws a picture. */
const OTHER_KINDS: ReadonlyMap<string, string> = new Map([
  ['mainSound', 'sound shaders are not supported. For sound from a formula, see --audio FILE.bytebeat'],
  ['mainCubemap', 'cube maps are not supported'],
  ['mainVR', 'VR shaders are not supported. Add a mainImage()'],
]);

/** Words that no fragment shader in GLSL has. */
const FOREIGN: ReadonlyMap<string, string> = new Map([
  ['gl_Position', 'this is a vertex shader. Play the fragment shader that goes with it'],
  ['gl_GlobalInvocationID', 'compute shaders are not supported'],
  ['SV_TARGET', 'this is HLSL, and only GLSL is supported'],
  ['SV_Target', 'this is HLSL, and only GLSL is supported'],
]);

const SAMPLERS: ReadonlyMap<string, string> = new Map([
  ['samplerCube', 'cube maps are not supported'],
  ['sampler3D', 'volume textures are not supported'],
]);

function refuseWords(table: ReadonlyMap<string, string>, { words }: Outline): void {
  for (const [word, message] of table) {
    const token = words.get(word);
    if (token) throw errorAt(token, message);
  }
}

/** Names the feature that a fragment shader needs and we lack, where the driver would only puzzle the user. */
export function refuseUnsupported(tokens: Token[], outline: Outline): void {
  refuseWords(FOREIGN, outline);
  for (const { name, declaration } of globalsWith(outline, 'uniform')) {
    const message = SAMPLERS.get(declaration.type);
    if (message && tokens.some((token) => token.text === name.text && token !== name))
      throw errorAt(name, message);
  }
}

export function refuseMissingMain({ name, tokens }: SourceFile, outline: Outline): void {
  if (outline.words.has('main')) return;
  refuseWords(OTHER_KINDS, outline);
  const problem = tokens.length === 0 ? 'the file is empty' : 'there is no main() or mainImage() function';
  throw errorIn(name, `${problem}, so there is nothing to draw`);
}
