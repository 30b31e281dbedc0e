import { basename, dirname, extname, join } from 'node:path';
import type { SourceReader } from './types.ts';

/** What people call the faces, from +X to -Z. */
const NAMINGS = [
  'px nx py ny pz nz',
  'posx negx posy negy posz negz',
  'pos-x neg-x pos-y neg-y pos-z neg-z',
  'xpos xneg ypos yneg zpos zneg',
  'right left top bottom front back',
  'right left up down front back',
  'east west up down north south',
  'e w u d n s',
].flatMap((words) =>
  [words, words.toUpperCase(), words.replace(/\b\w/g, (first) => first.toUpperCase())].map((cased) =>
    cased.split(' '),
  ),
);
const WILDCARD = '{}';
const STILL = /\.(png|jpe?g|webp|avif|tiff?|tga|bmp|hdr|exr)$/i;

/** The sets of six names that a file's name may be one of, or that its `{}` may stand for. */
function namesLike(name: string): string[][] {
  const named = NAMINGS.flatMap((words) => {
    const slot = name.includes(WILDCARD)
      ? WILDCARD
      : new RegExp(`(?<![A-Za-z])(${words.join('|')})(?![A-Za-z])`);
    return words.some((word) => name.replace(slot, word) !== name)
      ? [words.map((word) => name.replace(slot, word))]
      : [];
  });
  // Shadertoy numbers all but the first.
  const stem = basename(name, extname(name));
  return [...named, [name, ...[1, 2, 3, 4, 5].map((face) => `${stem}_${face}${extname(name)}`)]];
}

/** The six faces of a cube map, given one of them, their name with `{}` for the face, or their folder. */
export function cubeFaces(path: string, reader: SourceReader): string[] | undefined {
  const inside = reader.list(path);
  const folder = inside ? path : dirname(path);
  const wanted = (inside ?? [basename(path)]).filter((name) => STILL.test(name));
  const present = new Set(wanted.length > 0 ? (inside ?? reader.list(folder)) : []);
  const names = wanted.flatMap(namesLike).find((six) => six.every((name) => present.has(name)));
  return names?.map((name) => join(folder, name));
}

/** GLSL reserves names with two underscores, so these are no sampler's. */
export function faceNames(texture: string): string[] {
  return [0, 1, 2, 3, 4, 5].map((face) => `${texture}__${face}`);
}

/** The files given with `--texture`, by name, and the faces of each that is a cube map. */
export function withCubeFaces(
  textures: Record<string, string>,
  reader: SourceReader,
): Record<string, string> {
  const entries = Object.entries(textures).flatMap(([name, path]) => {
    const faces = cubeFaces(path, reader) ?? [];
    const own = reader.media(path) ?? faces[0] ?? path;
    return [[name, own], ...faces.map((face, index) => [faceNames(name)[index], face])];
  });
  return Object.fromEntries(entries);
}
