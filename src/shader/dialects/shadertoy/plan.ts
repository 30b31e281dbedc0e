import type { BufferSpec, Sampler } from '../../../protocol/program.ts';
import { outlineOf } from '../../glsl/outline.ts';
import { generated, renameWords, type Token } from '../../glsl/tokens.ts';
import { preprocess } from '../../preprocess.ts';
import type { Sources } from '../../sources.ts';
import type { Diagnostic } from '../../types.ts';
import {
  constant,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  LINEAR_CLAMP,
  named,
  PASS_SIZE,
  type PassPlan,
  sampler2D,
  WEBGL_DEFINES,
} from '../dialect.ts';
import { defaultNote, defaultPicture, guessUse, stock } from '../pictures.ts';
import { AUDIO, KEYBOARD } from './channels.ts';
import { bufferChannel, bufferName, CHANNELS, type Channel, IMAGE, type PassTab, type Toy } from './tabs.ts';

export const UNIFORMS: HostUniforms = hostUniforms({
  iResolution: { type: 'vec3', binding: PASS_SIZE },
  iTime: { type: 'float', signal: 'time' },
  iGlobalTime: { type: 'float', signal: 'time' },
  iTimeDelta: { type: 'float', signal: 'delta' },
  iFrameRate: { type: 'float', signal: 'frameRate' },
  iFrame: { type: 'int', signal: 'layerFrame' },
  iMouse: { type: 'vec4', signal: 'mouseDrag' },
  iDate: { type: 'vec4', signal: 'date' },
  iSampleRate: constant('float', 44100),
  iChannelTime: { type: 'float[4]', signal: 'channelTimes' },
});

const DEFINES = { ...WEBGL_DEFINES, HW_PERFORMANCE: '1' };
const PICTURE_SAMPLER: Sampler = { filter: 'mipmap', wrap: 'repeat' };
const NOISE_SAMPLER: Sampler = { filter: 'linear', wrap: 'repeat' };
const UNBOUND: Channel = { texture: named(''), description: 'black' };
const SURFACES = ['stone', 'wood', 'moss', 'bricks'];

/** The author's macros still hold here, so it uses no short name such as `xy` or `a`. */
const CALL = `vec4 glisten_colour = vec4(0.0, 0.0, 0.0, 1.0);
  vec2 glisten_coord = vec2(gl_FragCoord);
  mainImage(glisten_colour, glisten_coord);
  COLOUR = glisten_colour;`;

/** Lookups by direction, for a shader written for a cube map: they read a flat picture as a panorama. */
const PANORAMA = `vec2 glisten_flat(vec2 at) { return at; }
vec2 glisten_flat(vec3 to) { return vec2(atan(to.z, to.x) / 6.2831853, atan(to.y, length(to.xz)) / 3.1415927) + 0.5; }
vec4 glisten_texture(sampler2D image, vec2 at) { return texture(image, at); }
vec4 glisten_texture(sampler2D image, vec2 at, float bias) { return texture(image, at, bias); }
vec4 glisten_texture(sampler2D image, vec3 to) { return textureLod(image, glisten_flat(to), 0.0); }
vec4 glisten_texture(sampler2D image, vec3 to, float bias) { return glisten_texture(image, to); }
#define glisten_textureLod(image, at, level) textureLod(image, glisten_flat(at), level)
`;
const PANORAMA_WORDS: ReadonlyMap<string, string> = new Map([
  ['texture', 'glisten_texture'],
  ['textureCube', 'glisten_texture'],
  ['textureLod', 'glisten_textureLod'],
  ['samplerCube', 'sampler2D'],
]);
const DIRECTION_FAULT = /^(?=.*(match|overload))(?=.*(texture|sampler))/i;

/** VS Code's Shader Toy declares a slider as `#iUniform float speed = 1.0 in { 0.0, 4.0 } step 0.1`. */
function asUniform(token: Token): Token[] {
  if (token.text !== 'iUniform' || !token.parts) return [token];
  const end = token.parts.findIndex(({ text }, at) => at > 1 && /^(in|step|;)$/.test(text));
  const declaration = token.parts.slice(0, end < 0 ? undefined : end);
  const typed = renameWords(declaration, (word) => (word === 'color3' ? 'vec3' : undefined));
  return [...generated('uniform'), ...typed, ...generated(';')];
}

function defaultChannel(number: number, tokens: Token[], toy: Toy, sources: Sources): Channel {
  const use = guessUse(`iChannel${number}`, tokens);
  if (use === 'keyboard') return KEYBOARD;
  const buffer = bufferName('abcd'.charAt(number));
  if (toy.passes.some(({ name }) => name === buffer)) return bufferChannel(buffer);
  if (use === 'audio') return AUDIO;
  if (use === 'noise' && !(number === 0 && sources.context.hasInput)) return stock('noise');
  return number === 0 ? defaultPicture(sources) : stock(SURFACES[number] ?? 'stone');
}

function usualSampler({ texture }: Channel, sources: Sources): Sampler {
  if (texture.kind === 'file') return PICTURE_SAMPLER;
  if (texture.kind !== 'named') return LINEAR_CLAMP;
  if (texture.name === 'stock:noise') return NOISE_SAMPLER;
  const isPicture = texture.name.startsWith('stock:') || sources.context.textureNames.includes(texture.name);
  return isPicture ? PICTURE_SAMPLER : LINEAR_CLAMP;
}

/** What each of a pass's four channels reads: `--texture`, else what the shader binds, else a default. */
function chooseChannels(
  tab: PassTab,
  tokens: Token[],
  used: (name: string) => boolean,
  toy: Toy,
  sources: Sources,
  notes: string[],
): Channel[] {
  const where = toy.passes.length > 1 ? `in ${tab.name}, ` : '';
  return CHANNELS.map((number): Channel => {
    const name = `iChannel${number}`;
    const bound = tab.channels.get(number);
    const buffer = bound?.texture.kind === 'buffer' ? bound.texture.name : undefined;
    const drawn = toy.passes.some((pass) => pass.name === buffer);
    // One flag serves every pass, so it leaves alone the channels that tie the passes together.
    if (sources.context.textureNames.includes(name) && !(drawn && toy.passes.length > 1)) {
      return { texture: named(name), description: name, sampler: bound?.sampler };
    }
    if (bound && (drawn || !buffer)) {
      if (bound.wanted && used(name)) {
        notes.push(
          `${where}${name} reads ${bound.description}, as ${bound.wanted} is not here. Give it with --texture ${name}=FILE.`,
        );
      }
      return bound;
    }
    if (!used(name)) return UNBOUND;
    const channel = defaultChannel(number, tokens, toy, sources);
    notes.push(where + defaultNote(name, channel));
    return channel;
  });
}

/** `panorama` is set on a second reading, after the driver has refused a lookup by direction. */
export function planToy(toy: Toy, sources: Sources, panorama = false): LayerPlan {
  const notes = [...toy.notes];
  const buffers = new Map<string, BufferSpec>();
  const passes = toy.passes.map((tab): PassPlan => {
    const files = toy.common ? [toy.common, tab.file] : [tab.file];
    const { tokens } = preprocess(files, DEFINES, sources);
    const { words, functions } = outlineOf(tokens);
    const channels = chooseChannels(tab, tokens, (name) => words.has(name), toy, sources, notes);
    const uniforms = new Map(UNIFORMS);
    uniforms.set('iChannelResolution', {
      type: 'vec3[4]',
      binding: { kind: 'size', of: channels.map(({ texture }) => texture) },
    });
    channels.forEach((channel, number) => {
      const sampler = { ...usualSampler(channel, sources), ...channel.sampler };
      uniforms.set(`iChannel${number}`, sampler2D(channel.texture, sampler, channel.flip));
    });

    const isRead = toy.passes.some((pass) =>
      [...pass.channels.values()].some(
        ({ texture }) => texture.kind === 'buffer' && texture.name === tab.name,
      ),
    );
    const target = tab.name !== IMAGE || isRead ? tab.name : undefined;
    if (target) buffers.set(target, { format: 'RGBA32F', anchored: true });
    const hasOwnMain = functions.has('main') || !words.has('mainImage');
    const main = hasOwnMain ? undefined : `${CALL} ${target ? '' : 'COLOUR[3] = 1.0;'}`;
    const rewrite = (text: Token[]): Token[] =>
      renameWords(text.flatMap(asUniform), (word) => (panorama ? PANORAMA_WORDS.get(word) : undefined));
    return {
      fragment: { files, defines: DEFINES, main, rewrite, prelude: panorama ? PANORAMA : '' },
      target,
      uniforms,
    };
  });

  if (panorama)
    notes.push('cube maps are not supported, so a channel that is read by direction is taken as a panorama.');
  const retry = (errors: Diagnostic[]): LayerPlan | undefined =>
    !panorama && errors.some(({ message }) => DIRECTION_FAULT.test(message))
      ? planToy(toy, sources, true)
      : undefined;
  return { passes, buffers: Object.fromEntries(buffers), notes, retry };
}
