import type { Sampler } from '../../../protocol/program.ts';
import { type SourceFile, spell } from '../../glsl/tokens.ts';
import type { Sources } from '../../sources.ts';
import { named } from '../dialect.ts';
import { type Choice, MEDIA_FILE, stock } from '../pictures.ts';
import { bufferChannel, bufferName, type Channel } from './tabs.ts';

export const AUDIO: Choice = { texture: named('shadertoy:audio'), description: 'the audio' };
export const KEYBOARD: Choice = { texture: named('shadertoy:keyboard'), description: 'the keyboard' };
export const CAMERA: Choice = { texture: named('video'), description: 'the camera' };

const SHADER_FILE = /\.(glsl|frag|fs)$/i;
const WORDS: readonly [RegExp, Choice][] = [
  [/^(audio|music|musicstream|sound|soundcloud|mic|microphone|fft)\b/i, AUDIO],
  [/^keyboard\b/i, KEYBOARD],
  [/^(camera|webcam|video)\b/i, CAMERA],
  ...['prev_layer', 'backbuffer', 'sony'].map((name): [RegExp, Choice] => [
    new RegExp(`^${name}\\b`),
    { texture: named(name), description: name },
  ]),
  [/\bnoise\b/i, stock('noise')],
  ...['picture', 'clouds', 'checker', 'bricks', 'stone', 'wood', 'moss'].map((name): [RegExp, Choice] => [
    new RegExp(`^${name}\\b`, 'i'),
    stock(name),
  ]),
];

/** `iChannel0: X`, `iChannel0 = X` or `iChannel0 X`, also as an item of a Markdown list. */
const BINDING = /^[\s*#@/-]*iChannel([0-3])\**(?:\s*(?:[:=]|->?|=>)\s*|\s+)(\S.*)/;

export function samplerIn(text: string): Partial<Sampler> {
  const filter = /\b(nearest|linear|mipmap)\b/i.exec(text)?.[1]?.toLowerCase() as
    | Sampler['filter']
    | undefined;
  const wrap = /\b(clamp|repeat|mirror)\b/i.exec(text)?.[1]?.toLowerCase() as Sampler['wrap'] | undefined;
  return { ...(filter && { filter }), ...(wrap && { wrap }) };
}

/** The site's own textures are not ours to fetch. Its noises are PNG files, and its photographs JPEG. */
export function standInFor(wanted: string): Channel {
  return { ...stock(/\.png\b|noise|volume/i.test(wanted) ? 'noise' : 'stone'), wanted };
}

/** How a tab's channels find what they name. */
export interface ChannelScope {
  from: SourceFile;
  sources: Sources;
  /** The buffer that the tab itself draws. */
  self: string;
  /** The buffer that another shader file draws, if there is such a file. */
  bufferOf(name: string): string | undefined;
}

function sourceOf(text: string, scope: ChannelScope): Channel | undefined {
  const bare = text.replace(/^["']|^file:\/\//g, '').replace(/^file:\/\//, '');
  const path = /^.*?\.\w{2,4}(?=["']|\s|,|$)/.exec(bare)?.[0] ?? '';
  const url = /https?:\/\/[^\s)"']+/.exec(bare)?.[0];
  const letter = /^(?:buffer|buf)[ _-]?([a-d])\b/i.exec(bare)?.[1];
  if (url) return standInFor(url);
  if (MEDIA_FILE.test(path)) {
    const found = scope.sources.media(scope.from, path);
    return found ? { texture: { kind: 'file', path: found }, description: path } : standInFor(path);
  }
  if (/\.(mp3|ogg|wav|flac)$/i.test(path)) return AUDIO;
  if (/^self\b/i.test(bare)) return bufferChannel(scope.self);
  const buffer = SHADER_FILE.test(path) ? scope.bufferOf(path) : letter && bufferName(letter);
  return buffer ? bufferChannel(buffer) : WORDS.find(([pattern]) => pattern.test(bare))?.[1];
}

/** Reads lines such as `iChannel0: wall.png nearest clamp`. One that names nothing we know is only a remark. */
export function channelsIn(lines: string[], scope: ChannelScope): Map<number, Channel> {
  const channels = new Map<number, Channel>();
  for (const line of lines) {
    const [, number, text] = BINDING.exec(line) ?? [];
    const source = text === undefined ? undefined : sourceOf(text, scope);
    if (!text || !source || channels.has(Number(number))) continue;
    channels.set(Number(number), { ...source, sampler: samplerIn(text.replace(/^.*\.\w{2,4}\b/, '')) });
  }
  return channels;
}

/** The channels that a file binds in its comments, or in the `#iChannel0 "..."` lines of VS Code's Shader Toy. */
export function channelsOf(scope: ChannelScope): Map<number, Channel> {
  const { tokens, comments } = scope.from;
  const directives = tokens.filter(({ text, parts }) => parts && text.startsWith('iChannel'));
  const settings = (name: string): string[] =>
    directives.filter(({ text }) => text === name).map(({ parts = [] }) => spell(parts));
  const directed = directives
    .filter(({ parts }) => parts?.[0]?.kind === 'string')
    .map(
      ({ text, parts = [] }) =>
        `${text} ${spell(parts)} ${settings(text)
          .filter((line) => line.startsWith(':'))
          .join(' ')}`,
    );
  return channelsIn([...directed, ...comments.flatMap(({ text }) => text.split('\n'))], scope);
}
