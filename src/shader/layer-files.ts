const LAYER_EXTENSION = /\.(glsl|frag|fs|fsh|fp|glslf|isf|shader|shadertoy|stoy|json)$/i;
/** Hidden files, the copies that editors keep beside a file, and the settings of a project. */
const LEFTOVER = /^[.#~]|^(package|package-lock|tsconfig|config)\.json$/;
const VERTEX_SHADER = /\.(vert|vs)\.glsl$/i;
const PASS_FILE =
  /^(?:(image|common|sound)|(?:buffer|buf)[ _-]?([a-d])|(cube)(?:map)?[ _-]?a)\.(?:glsl|frag|fs|txt)$/i;

/** The tabs of a Shadertoy shader. A letter is a buffer. */
export type Tab = 'image' | 'common' | 'sound' | 'cube' | 'a' | 'b' | 'c' | 'd';

/** Whether a file of this name, found in a folder, is one to play. */
export function isLayerFile(name: string): boolean {
  return LAYER_EXTENSION.test(name) && !LEFTOVER.test(name) && !VERTEX_SHADER.test(name);
}

/** The Shadertoy tab that a file called `Image.glsl`, `Buffer A.glsl`, `buf_a.frag`... holds. */
export function tabOf(name: string): Tab | undefined {
  const match = PASS_FILE.exec(name);
  return (match?.[1] ?? match?.[2] ?? match?.[3])?.toLowerCase() as Tab | undefined;
}

/** Whether a folder with these names in it is one Shadertoy layer, and not a collection with an image.frag. */
export function isMultipassFolder(names: string[]): boolean {
  const tabs = names.map(tabOf);
  const hasOtherShaders = names.some((name) => isLayerFile(name) && !tabOf(name) && !name.endsWith('.json'));
  return (
    tabs.includes('image') && (tabs.some((tab) => tab?.length === 1 || tab === 'cube') || !hasOtherShaders)
  );
}
