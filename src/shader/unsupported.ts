import { errorAt, errorIn } from './diagnostics.ts';
import type { Outline } from './glsl/outline.ts';
import type { SourceFile } from './glsl/tokens.ts';

/** Words that show what a file is, when it has no entry point that draws a picture. */
const OTHER_KINDS: ReadonlyMap<string, string> = new Map([
  ['mainSound', 'sound shaders are not supported. For sound from a formula, see --audio FILE.bytebeat'],
  ['mainCubemap', 'cube maps are drawn for an Image tab. Save this as "Cube A.glsl", beside Image.glsl'],
  ['mainVR', 'VR shaders are not supported. Add a mainImage()'],
]);

/** Words that no fragment shader in GLSL has. */
const FOREIGN: ReadonlyMap<string, string> = new Map([
  ['gl_Position', 'this is a vertex shader. Play the fragment shader that goes with it'],
  ['gl_GlobalInvocationID', 'compute shaders are not supported'],
  ['SV_TARGET', 'this is HLSL, and only GLSL is supported'],
  ['SV_Target', 'this is HLSL, and only GLSL is supported'],
]);

function refuseWords(table: ReadonlyMap<string, string>, { words }: Outline): void {
  for (const [word, message] of table) {
    const token = words.get(word);
    if (token) throw errorAt(token, message);
  }
}

/** Names the feature that a fragment shader needs and we lack, where the driver would only puzzle the user. */
export function refuseUnsupported(outline: Outline): void {
  refuseWords(FOREIGN, outline);
}

export function refuseMissingMain({ name, tokens }: SourceFile, outline: Outline): void {
  if (outline.words.has('main')) return;
  refuseWords(OTHER_KINDS, outline);
  const problem = tokens.length === 0 ? 'the file is empty' : 'there is no main() or mainImage() function';
  throw errorIn(name, `${problem}, so there is nothing to draw`);
}
