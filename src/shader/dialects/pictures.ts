import type { TextureRef } from '../../protocol/program.ts';
import { closing, type SourceFile, spell, type Token } from '../glsl/tokens.ts';
import type { Sources } from '../sources.ts';
import { named } from './dialect.ts';

/** A texture, and what a note to the user calls it. */
export interface Choice {
  texture: TextureRef;
  description: string;
}

export const MEDIA_FILE = /\.(png|jpe?g|gif|webp|avif|tiff?|tga|bmp|svg|mp4|m4v|mov|webm|mkv|avi|ogv)$/i;

const AUDIO_WORDS = /fft|freq|audio|music|sound|spectr|\bbass|\bwave\b|\bsnd|\bvol(ume)?\b|\bamp(litude)?\b/i;
/** A lookup whose second coordinate is a constant: it reads along one row. */
const ROW_LOOKUP = /^i?vec2\(.*,(0?\.\d+|[01]\.?0*)f?\)(,[\d.]+)?$/;
const NOISE_WORDS = /noise|hash|rand|dither|\b256\b/i;

export function stock(name: string): Choice {
  return { texture: named(`stock:${name}`), description: `a stock texture (${name})` };
}

/** What a filter is given when nothing names its picture. */
export function defaultPicture({ context }: Sources): Choice {
  if (context.hasInput) return { texture: named('prev_layer'), description: 'the layer before' };
  return context.hasCamera ? { texture: named('video'), description: 'the camera' } : stock('picture');
}

export function defaultNote(name: string, { description }: Choice): string {
  return `${name} is not bound, so it reads ${description}. Choose another with --texture ${name}=FILE.`;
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
  const found = MEDIA_FILE.test(path) ? sources.media(from, path) : undefined;
  if (found) return { kind: 'file', path: found };
  const standIn = stock(NOISE_WORDS.test(`${name} ${path}`) ? 'noise' : 'picture');
  const problem = MEDIA_FILE.test(path) ? `cannot find ${path}` : `${path} is not a picture or a video`;
  notes.push(`${problem}, so ${name} reads ${standIn.description}.`);
  return standIn.texture;
}

/** Guesses what a sampler is meant to hold, from the way that the shader reads it. */
export function guessUse(name: string, tokens: Token[]): 'keyboard' | 'audio' | 'noise' | 'picture' {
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
  return mentions(NOISE_WORDS) ? 'noise' : 'picture';
}
