import type { LayeredRef, SampledRef, Sampler, TextureRef } from '../../protocol/program.ts';
import { faceNames } from '../cube-faces.ts';
import { closing, type SourceFile, spell, type Token } from '../glsl/tokens.ts';
import type { Sources } from '../sources.ts';
import { type HostUniform, named, samplerOf } from './dialect.ts';

/** A texture, and what a note to the user calls it. */
export interface Choice<Ref extends SampledRef = TextureRef> {
  texture: Ref;
  description: string;
}

/** A file that is not there has only its name to show that a picture is meant. */
const PICTURE_NAME =
  /\.(a?png|jpe?g|gif|webp|avif|tiff?|tga|bmp|svg|hdr|exr|bin|mp4|m4v|mov|webm|mkv|avi|ogv|mpe?g|m2?ts|wmv|flv)$/i;
export const SHADER_FILE = /\.(glsl|frag|fs)$/i;
export const SOUND_FILE = /\.(mp3|ogg|wav|flac|aiff?|m4a|opus)$/i;
const TEXT_FILE = /\.(vert|vs|inc|h|txt|md|json|js|html?|ya?ml|obj)$/i;
const MAX_DOTS = 8;

const AUDIO_WORDS = /fft|freq|audio|music|sound|spectr|\bbass|\bwave\b|\bsnd|\bvol(ume)?\b|\bamp(litude)?\b/i;
/** A lookup whose second coordinate is a constant: it reads along one row. */
const ROW_LOOKUP = /^i?vec2\(.*,(0?\.\d+|[01]\.?0*)f?\)(,[\d.]+)?$/;
const NOISE_WORDS = /noise|hash|rand|dither|\b256\b/i;

export function stock(name: string): Choice {
  return { texture: named(`stock:${name}`), description: `a stock texture (${name})` };
}

/** A generated cube map or volume. */
export function stockAs(
  kind: LayeredRef['kind'],
  name = kind === 'cube' ? 'forest' : 'rgba volume',
): Choice<LayeredRef> {
  const description = kind === 'cube' ? `a stock cube map (${name})` : `a stock texture (${name})`;
  return { texture: { kind, of: [named(`stock:${name}`)] }, description };
}

/** What `--texture NAME=...` gives a cube map or a volume. */
export function givenAs(kind: LayeredRef['kind'], name: string, { context }: Sources): LayeredRef {
  const [first, ...others] = faceNames(name)
    .filter((face) => context.textureNames.includes(face))
    .map(named);
  return kind === 'cube' && first ? { kind, of: [first, ...others] } : { kind, of: [named(name)] };
}

/** Any file but a text or a sound is taken for a picture: the renderer tells its format from its content. */
export function pictureFile(path: string, from: SourceFile, sources: Sources): TextureRef | undefined {
  const found = mayBePicture(path) ? sources.media(from, path) : undefined;
  return found === undefined ? undefined : { kind: 'file', path: found };
}

function mayBePicture(path: string): boolean {
  return path !== '' && ![SHADER_FILE, SOUND_FILE, TEXT_FILE].some((other) => other.test(path));
}

/** The cube map whose faces are these files, if all six are there. */
export function cubeOfFiles(paths: string[], from: SourceFile, sources: Sources): LayeredRef | undefined {
  const [first, ...others] = paths.flatMap((path) => pictureFile(path, from, sources) ?? []);
  return first && others.length === 5 ? { kind: 'cube', of: [first, ...others] } : undefined;
}

/** The cube map or the volume in a file, or in the six files that it is one of. */
export function fileAs(
  kind: LayeredRef['kind'],
  path: string,
  from: SourceFile,
  sources: Sources,
): LayeredRef | undefined {
  const whole = pictureFile(path, from, sources);
  const faces = kind === 'cube' ? cubeOfFiles(sources.faces(from, path), from, sources) : undefined;
  return faces ?? (whole && { kind, of: [whole] });
}

/** The name of the picture that a comment begins with. It may hold spaces and dots, and have options after it. */
export function pictureNamedIn(text: string, from: SourceFile, sources: Sources): string | undefined {
  const endings = [...text.matchAll(/\.\w+(?=[\s"',?#)]|$)/g)].slice(0, MAX_DOTS);
  const names = endings.map((ending) => text.slice(0, ending.index + ending[0].length));
  const bare = /^[\w/-]+(?=["'?]|$)/.exec(text) ?? [];
  const present = [...names.toReversed(), ...bare].find((name) => pictureFile(name, from, sources));
  return present ?? names.find((name) => PICTURE_NAME.test(name));
}

/** Reads words such as `nearest clamp`, or options such as `?repeat=true`. */
export function samplerIn(options: string): Partial<Sampler> {
  const text = options.toLowerCase().replace(/\brepeat=(false|0)/, 'clamp');
  const filter = /\b(nearest|linear|mipmap)\b/.exec(text)?.[1] as Sampler['filter'] | undefined;
  const wrap = /\b(clamp|repeat|mirror)\b/.exec(text)?.[1] as Sampler['wrap'] | undefined;
  return { ...(filter && { filter }), ...(wrap && { wrap }) };
}

/** What a filter is given when nothing names its picture. */
export function defaultPicture({ context }: Sources): Choice {
  if (context.hasInput) return { texture: named('prev_layer'), description: 'the layer before' };
  return context.hasCamera ? { texture: named('video'), description: 'the camera' } : stock('picture');
}

export function defaultNote(name: string, { description }: Choice<SampledRef>): string {
  return `${name} is not bound, so it reads ${description}. Choose another with --texture ${name}=FILE.`;
}

/** A cube map or a volume that a file leaves to its host: the one given with `--texture`, or a stand-in. */
export function defaultLayered(
  kind: LayeredRef['kind'],
  name: string,
  sources: Sources,
  notes: string[],
): HostUniform {
  const isGiven = sources.context.textureNames.includes(name);
  if (!isGiven) notes.push(defaultNote(name, stockAs(kind)));
  const texture = isGiven ? givenAs(kind, name, sources) : stockAs(kind).texture;
  return samplerOf(texture, { sampler: { filter: kind === 'cube' ? 'mipmap' : 'linear', wrap: 'repeat' } });
}

/** The picture that a header imports as `name`. A stand-in plays until the file is there. */
export function importedPicture(
  name: string,
  path: string,
  from: SourceFile,
  sources: Sources,
  notes: string[],
): TextureRef {
  if (sources.context.textureNames.includes(name)) return named(name);
  const found = pictureFile(path, from, sources);
  if (found) return found;
  const standIn = stock(NOISE_WORDS.test(`${name} ${path}`) ? 'noise' : 'picture');
  const problem = mayBePicture(path) ? `cannot find ${path}` : `${path} is not a picture or a video`;
  notes.push(`${problem}, so ${name} reads ${standIn.description}.`);
  return standIn.texture;
}

/** Guesses what a sampler is meant to hold, from the way that the shader reads it. */
export function guessUse(name: string, tokens: Token[]): 'keyboard' | 'audio' | 'font' | 'noise' | 'picture' {
  const lines: string[] = [];
  const lookups: string[] = [];
  for (const run of [tokens, ...tokens.map(({ parts }) => parts ?? [])]) {
    run.forEach((token, at) => {
      if (token.text !== name || run[at - 1]?.text === 'sampler2D') return;
      const near = run.slice(Math.max(0, at - 30), at + 30);
      lines.push(spell(near.filter(({ line, file }) => line === token.line && file === token.file)));
      if (run[at - 1]?.text !== '(' || !/^tex/.test(run[at - 2]?.text ?? '')) return;
      lookups.push(spell(run.slice(at + 2, closing(run, at - 1))).replaceAll(' ', ''));
    });
  }
  const mentions = (words: RegExp): boolean => lines.some((line) => words.test(line));
  if (mentions(/\b(is|get|read)?_?key/i)) return 'keyboard';
  const rows = lookups.filter(
    (lookup) => ROW_LOOKUP.test(lookup) && !/^vec2\([\d.]+,\.?0?\.50*\)$/.test(lookup),
  );
  if (rows.length * 2 > lookups.length || mentions(AUDIO_WORDS)) return 'audio';
  if (mentions(/font|glyph|\bchar|letter/i)) return 'font';
  return mentions(NOISE_WORDS) ? 'noise' : 'picture';
}
