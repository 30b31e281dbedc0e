import { RELAXED_VERSION } from './glsl/relaxations.ts';
import { generated, spell, type Token } from './glsl/tokens.ts';

/** Parts of GLSL 4.20 that an older driver may have as extensions. */
const BACKPORTS = ['GL_ARB_shading_language_420pack', 'GL_ARB_shading_language_packing'];

/** Extensions of OpenGL ES and WebGL, whose features desktop GLSL has built in, and those for includes. */
const NEEDLESS_EXTENSION =
  /^GL_(OES_|GOOGLE_|EXT_(shader_texture_lod|frag_depth|draw_buffers)|ARB_shading_language_include)/;

/**
 * The lines before any code. Every shader is compiled as the newest GLSL that the driver has, whatever its
 * `#version`: each version accepts more than the one before, once its new keywords are out of the way.
 */
export function stageHeader(
  version: number,
  extensions: Token[] = [],
  defines: Record<string, string> = {},
): Token[] {
  const backports = version < RELAXED_VERSION ? BACKPORTS.map((name) => `#extension ${name} : enable\n`) : [];
  const wanted = extensions
    .filter(({ parts = [] }) => !NEEDLESS_EXTENSION.test(parts[0]?.text ?? ''))
    .map((token) => ({ ...token, parts: generated(spell(token.parts ?? []).replace(/require$/, 'enable')) }));
  const macros = Object.entries(defines)
    // The driver keeps GL_ names to itself. The conditions that ask about them are decided by now.
    .filter(([name]) => !name.startsWith('GL_'))
    .map(([name, value]) => `#define ${name} ${value}\n`);
  return [
    ...generated(`#version ${version} core\n${backports.join('')}`),
    ...wanted,
    ...generated(macros.join('')),
  ];
}
