import type { LayeredRef, TextureSampler } from '../../../protocol/program.ts';
import { type SourceFile, spell, type Token } from '../../glsl/tokens.ts';
import { preprocess } from '../../preprocess.ts';
import type { Sources } from '../../sources.ts';
import { named, WEBGL_DEFINES } from '../dialect.ts';
import {
  type Choice,
  fileAs,
  pictureFile,
  pictureNamedIn,
  SHADER_FILE,
  SOUND_FILE,
  samplerIn,
  stock,
  stockAs,
} from '../pictures.ts';
import { isRedOnly, kindOnSite, standInFor } from './site.ts';
import { bufferChannel, bufferName, type Channel, CUBE } from './tabs.ts';

export const AUDIO: Channel = { texture: named('shadertoy:audio'), description: 'the audio', red: true };
export const KEYBOARD: Choice & Channel = {
  texture: named('shadertoy:keyboard'),
  description: 'the keyboard',
  red: true,
};
export const CAMERA: Choice = { texture: named('video'), description: 'the camera' };

const WORDS: readonly [RegExp, Channel][] = [
  [/^(audio|music|musicstream|sound|soundcloud|mic|microphone|fft)\b/i, AUDIO],
  [/^keyboard\b/i, KEYBOARD],
  [/^(camera|webcam|video)\b/i, CAMERA],
  ...['prev_layer', 'backbuffer', 'sony'].map((name): [RegExp, Choice] => [
    new RegExp(`^${name}\\b`),
    { texture: named(name), description: name },
  ]),
  [/^cube(map)?[ _-]?a\b/i, bufferChannel(CUBE)],
  [/^cube ?map\b/i, stockAs('cube')],
  [/^volume\b|\bnoise ?3d\b/i, stockAs('volume')],
  [/\bblue ?noise\b/i, stock('blue noise')],
  [/\bnoise\b/i, stock('noise')],
  ...['picture', 'clouds', 'checker', 'bricks', 'stone', 'wood', 'moss', 'font', 'bayer'].map(
    (name): [RegExp, Choice] => [new RegExp(`^${name}\\b`, 'i'), stock(name)],
  ),
];

/** `iChannel0: X`, `iChannel0 = X` or `iChannel0 X`, also as an item of a Markdown list. */
const BINDING = /^[\s*#@/-]*iChannel(\d)\**(?:\s*(?:[:=]|->?|=>)\s*|\s+)(\S.*)/;

/** How a tab's channels find what they name. */
export interface ChannelScope {
  from: SourceFile;
  sources: Sources;
  /** The buffer that the tab itself draws. */
  self: string;
  /** The buffer that another shader file draws, if there is such a file. */
  bufferOf(name: string, from: SourceFile): string | undefined;
}

/** A picture, a cube map or a volume: the first of `paths` that is there, or else a stand-in for `wanted`. */
export function fileChannel(
  wanted: string,
  paths: string[],
  kind: LayeredRef['kind'] | undefined,
  from: SourceFile,
  sources: Sources,
): Channel {
  const red = isRedOnly(wanted);
  for (const path of paths) {
    const texture = kind ? fileAs(kind, path, from, sources) : pictureFile(path, from, sources);
    if (texture) return { texture, description: wanted, red, file: { path, from } };
  }
  return { ...standInFor(wanted, kind), red, file: { path: paths[0] ?? '', from } };
}

function sourceOf(text: string, scope: ChannelScope): Channel | undefined {
  const { from, sources } = scope;
  const bare = text.replace(/^["']/, '').replace(/^file:\/\//, '');
  const url = /https?:\/\/[^\s)"']+/.exec(bare)?.[0];
  const word = WORDS.find(([pattern]) => pattern.test(bare))?.[1];
  const picture = url ?? (word && !bare.includes('.') ? undefined : pictureNamedIn(bare, from, sources));
  const options = picture
    ? bare.slice(bare.indexOf(picture) + picture.length)
    : bare.replace(/^.*\.\w{2,4}\b/, '');
  const sampler = samplerIn(options);
  if (url?.includes('/cubemap00.')) return { ...bufferChannel(CUBE), sampler };
  if (picture && !SOUND_FILE.test(picture)) {
    const kind = /\bcube ?map\b/i.test(options) || picture.includes('{}') ? 'cube' : kindOnSite(picture);
    return { ...fileChannel(picture, [url?.split('/').at(-1) ?? picture], kind, from, sources), sampler };
  }
  const path = /^.*?\.[a-z]\w{1,3}(?=["']|\s|,|$)/i.exec(bare)?.[0] ?? '';
  const letter = /^(?:buffer|buf)[ _-]?([a-d])\b/i.exec(bare)?.[1];
  const other = SHADER_FILE.test(path) ? scope.bufferOf(path, from) : letter && bufferName(letter);
  const buffer = /^self\b/i.test(bare) ? scope.self : other;
  const source = SOUND_FILE.test(picture ?? path) ? AUDIO : buffer ? bufferChannel(buffer) : word;
  return source && { ...source, sampler };
}

/** Reads lines such as `iChannel0: wall.png nearest clamp`. One that names nothing we know is only a remark. */
export function channelsIn(lines: string[], scope: ChannelScope): Map<number, Channel> {
  const channels = new Map<number, Channel>();
  for (const line of lines) {
    const [, number, text] = BINDING.exec(line) ?? [];
    const source =
      text === undefined || channels.has(Number(number)) ? undefined : sourceOf(text.trim(), scope);
    if (source) channels.set(Number(number), source);
  }
  return channels;
}

/** VS Code's Shader Toy has `#iChannel0 "file://wall.png"`, then lines such as `#iChannel0::MinFilter "Nearest"`. */
function directedChannel(directive: Token, all: Token[], scope: ChannelScope): Channel | undefined {
  const setting = (name: string): string => {
    const line = all.findLast(({ text, parts }) => text === directive.text && parts?.[2]?.text === name);
    return line?.parts?.[3]?.text ?? '';
  };
  const from = directive.file ?? scope.from;
  const channel = sourceOf(`${spell(directive.parts ?? [])} ${setting('Type')}`, { ...scope, from });
  const filter = /mipmap/i.test(setting('MinFilter')) ? 'mipmap' : setting('MinFilter');
  const { filter: magnify } = samplerIn(setting('MagFilter'));
  const sampler: Partial<TextureSampler> = {
    ...channel?.sampler,
    ...samplerIn(`${filter} ${setting('WrapMode')}`),
    magnify,
  };
  return channel && { ...channel, sampler };
}

/** The channels that a file binds in its comments, or with directives in it or its includes. */
export function channelsOf(scope: ChannelScope): Map<number, Channel> {
  const { from, sources } = scope;
  const channels = channelsIn(
    from.comments.flatMap(({ text }) => text.split('\n')),
    scope,
  );
  const { remarks } = preprocess([from], WEBGL_DEFINES, sources);
  for (const directive of remarks) {
    const number = /^iChannel(\d)$/.exec(directive.text)?.[1];
    const channel =
      number && directive.parts?.[0]?.kind === 'string' && directedChannel(directive, remarks, scope);
    if (channel) channels.set(Number(number), channel);
  }
  return channels;
}
