import type { LayeredRef, Sampler } from '../../../protocol/program.ts';
import { globalsWith, type Outline } from '../../glsl/outline.ts';
import type { Token } from '../../glsl/tokens.ts';
import type { Sources } from '../../sources.ts';
import { type HostUniform, LAYERED_KINDS, LINEAR_CLAMP, named, samplerOf } from '../dialect.ts';
import { defaultNote, defaultPicture, fileAs, givenAs, guessUse, stock, stockAs } from '../pictures.ts';
import { AUDIO, KEYBOARD } from './channels.ts';
import type { Shapes } from './directions.ts';
import { bufferChannel, bufferName, bufferOf, type Channel, CUBE, type PassTab, type Toy } from './tabs.ts';

const PICTURE_SAMPLER: Sampler = { filter: 'mipmap', wrap: 'repeat' };
const NOISE_SAMPLER: Sampler = { filter: 'linear', wrap: 'repeat' };
const UNBOUND: Channel = { texture: named(''), description: 'black' };
const SURFACES = ['stone', 'wood', 'moss', 'bricks'];

/** A pass whose channels are being chosen. */
export interface PassScope {
  toy: Toy;
  tab: PassTab;
  tokens: Token[];
  outline: Outline;
  shapes: Shapes;
  sources: Sources;
}

function defaultChannel(number: number, kind: LayeredRef['kind'] | undefined, scope: PassScope): Channel {
  const { toy, tokens, sources } = scope;
  const draws = (buffer: string): boolean => toy.passes.some(({ name }) => name === buffer);
  if (kind) return kind === 'cube' && draws(CUBE) ? bufferChannel(CUBE) : stockAs(kind);
  const use = guessUse(`iChannel${number}`, tokens);
  if (use === 'keyboard') return KEYBOARD;
  const buffer = bufferName('abcd'.charAt(number));
  if (draws(buffer)) return bufferChannel(buffer);
  if (use === 'audio') return AUDIO;
  if (use === 'font') return stock('font');
  if (use === 'noise' && !(number === 0 && sources.context.hasInput)) {
    // A shader that was written with VFlip on seeks the second sample 239 rows up, and not 17.
    return { ...stock('noise'), flip: tokens.some(({ text }) => /^239\.?0*$/.test(text)) };
  }
  return number === 0 ? defaultPicture(sources) : stock(SURFACES[number] ?? 'stone');
}

/** Whether a channel is a cube map or a volume. */
function kindOf(name: string, bound: Channel | undefined, scope: PassScope): LayeredRef['kind'] | undefined {
  const declared = globalsWith(scope.outline, 'uniform').find((variable) => variable.name.text === name);
  if (declared) return LAYERED_KINDS.get(declared.declaration.type);
  if (bound && 'of' in bound.texture) return bound.texture.kind;
  const learnt = scope.shapes.get(name);
  return learnt === 'flat' ? undefined : learnt;
}

/** A flat picture that is read as a cube map or a volume. */
function reshaped(channel: Channel, kind: LayeredRef['kind'], { sources }: PassScope): Channel {
  const { texture, file, wanted } = channel;
  if ('of' in texture) return channel;
  const fromFile = file && fileAs(kind, file.path, file.from, sources);
  if (fromFile) return { ...channel, texture: fromFile, wanted: undefined };
  return wanted ? { ...stockAs(kind), wanted } : { ...channel, texture: { kind, of: [texture] } };
}

/** What a channel reads: `--texture`, else what the shader binds, else a default. */
export function chooseChannel(number: number, scope: PassScope, notes: string[]): Channel {
  const { toy, tab, outline, shapes, sources } = scope;
  const name = `iChannel${number}`;
  const note = (text: string): void => {
    if (outline.words.has(name)) notes.push(toy.passes.length > 1 ? `in ${tab.name}, ${text}` : text);
  };
  const notePanorama = ({ texture }: Channel): void => {
    if (shapes.get(name) === 'cube' && 'of' in texture && texture.of.length === 1)
      note(
        `${name} is read by direction, as cube maps are, so its picture is taken as a panorama or six faces.`,
      );
  };
  const bound = tab.channels.get(number);
  const kind = kindOf(name, bound, scope);
  const buffer = bound && bufferOf(bound);
  const isDrawn = toy.passes.some((pass) => pass.name === buffer);
  // One flag serves every pass, so it leaves alone the channels that tie the passes together.
  if (sources.context.textureNames.includes(name) && !(isDrawn && toy.passes.length > 1)) {
    const texture = kind ? givenAs(kind, name, sources) : named(name);
    const channel = { texture, description: name, sampler: bound?.sampler };
    notePanorama(channel);
    return channel;
  }
  if (bound && (isDrawn || !buffer)) {
    const channel = kind ? reshaped(bound, kind, scope) : bound;
    const { wanted, description } = channel;
    if (!wanted) notePanorama(channel);
    else note(`${name} reads ${description}, as ${wanted} is not here. Give it with --texture ${name}=FILE.`);
    return channel;
  }
  if (toy.isExport || !outline.words.has(name))
    return kind ? { ...UNBOUND, texture: { kind, of: [named('')] } } : UNBOUND;
  const channel = defaultChannel(number, kind, scope);
  note(defaultNote(name, channel));
  return channel;
}

function usualSampler({ texture }: Channel, sources: Sources): Sampler {
  if (texture.kind === 'file' || texture.kind === 'cube') return PICTURE_SAMPLER;
  if (texture.kind === 'volume') return NOISE_SAMPLER;
  if (texture.kind !== 'named') return LINEAR_CLAMP;
  if (/^stock:.*(noise|bayer)/.test(texture.name)) return NOISE_SAMPLER;
  const isPicture = texture.name.startsWith('stock:') || sources.context.textureNames.includes(texture.name);
  return isPicture ? PICTURE_SAMPLER : LINEAR_CLAMP;
}

export function channelUniform(channel: Channel, sources: Sources): HostUniform {
  const { texture, flip, red } = channel;
  return samplerOf(texture, {
    sampler: { ...usualSampler(channel, sources), ...channel.sampler },
    flip,
    red,
  });
}
