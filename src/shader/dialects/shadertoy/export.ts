import { basename } from 'node:path';
import type { LayeredRef } from '../../../protocol/program.ts';
import { decodeText } from '../../decode.ts';
import { errorIn } from '../../diagnostics.ts';
import { type SourceFile, sourceFile } from '../../glsl/tokens.ts';
import type { Sources } from '../../sources.ts';
import { type Fields, fieldsOf, isOn, listOf, parseJson, textOf } from '../header.ts';
import { defaultPicture, samplerIn } from '../pictures.ts';
import { AUDIO, CAMERA, fileChannel, KEYBOARD } from './channels.ts';
import {
  bufferChannel,
  bufferName,
  type Channel,
  CUBE,
  IMAGE,
  type PassTab,
  SOUND_NOTE,
  type Toy,
} from './tabs.ts';

const LETTERS = 'ABCD';
const DEVICES: ReadonlyMap<unknown, Channel> = new Map([
  ['music', { ...AUDIO, plays: true }],
  ['musicstream', { ...AUDIO, plays: true }],
  ['mic', AUDIO],
  ['keyboard', KEYBOARD],
  ['webcam', CAMERA],
]);

const KINDS: ReadonlyMap<unknown, LayeredRef['kind']> = new Map([
  ['cubemap', 'cube'],
  ['volume', 'volume'],
]);

/** With VFlip the site turns a cube map upside down, so its top and bottom change places too. */
function turnedOver(cube: Extract<LayeredRef, { kind: 'cube' }>): LayeredRef {
  const [first, second, top, bottom, ...rest] = cube.of;
  return {
    ...cube,
    flip: true,
    of: second && top && bottom ? [first, second, bottom, top, ...rest] : cube.of,
  };
}

/** The site's API wraps a shader in `Shader`, its editor in a list, and its account export in `shaders`. */
function shadersIn(json: unknown): Fields[] {
  const { Shader, shaders } = fieldsOf(json);
  const found = [Shader ?? shaders ?? json].flat().map((entry) => fieldsOf(fieldsOf(entry).Shader ?? entry));
  return found.filter(({ renderpass }) => Array.isArray(renderpass));
}

function channelOf(
  input: Fields,
  buffers: Map<unknown, string>,
  file: SourceFile,
  sources: Sources,
): Channel {
  const type = input.ctype ?? input.type;
  const path = textOf(input.src ?? input.filepath) ?? '';
  const { filter, wrap, vflip = type !== 'cubemap' } = fieldsOf(input.sampler);
  const sampler = samplerIn(`${textOf(filter)} ${textOf(wrap)}`);
  const device = DEVICES.get(type);
  if (device) return { ...device, sampler };
  if (type === 'buffer') {
    const letter = LETTERS[Number(/buffer0(\d)/.exec(path)?.[1])] ?? '?';
    return { ...bufferChannel(buffers.get(input.id) ?? bufferName(letter)), sampler };
  }
  if (type === 'cubemap' && (buffers.get(input.id) === CUBE || path.includes('/cubemap00.')))
    return { ...bufferChannel(CUBE), sampler };
  const picture = fileChannel(
    path,
    [basename(path), path.replace(/^\/+/, '')],
    KINDS.get(type),
    file,
    sources,
  );
  const { texture, wanted } = picture;
  if (texture.kind === 'cube')
    return { ...picture, sampler, texture: isOn(vflip) ? turnedOver(texture) : texture };
  const plays = type === 'video';
  if (plays && wanted !== undefined) return { ...defaultPicture(sources), wanted, sampler, plays };
  return { ...picture, sampler, plays, flip: texture.kind !== 'volume' && !isOn(vflip) };
}

/** Shadertoy's JSON. A tab is called `FILE#TAB` in errors, and its lines count from the start of its code. */
export function toyFromExport(file: SourceFile, sources: Sources): Toy {
  const shaders = shadersIn(parseJson(file.text, { file, line: 1, column: 1 }, 'this file'));
  // The site has saved some shaders with each tab twice.
  const saved = listOf(shaders[0]?.renderpass).map(fieldsOf);
  const tabs = saved.filter(
    (tab) => !tab.name || tab === saved.find(({ name, type }) => name === tab.name && type === tab.type),
  );
  const ofType = (type: string): Fields[] => tabs.filter((tab) => tab.type === type);
  const [image] = tabs.length === 1 && !tabs[0]?.type ? tabs : ofType('image');
  if (!image) {
    const sound = ofType('sound').length > 0 ? 'sound shaders are not supported, and ' : '';
    throw errorIn(file.name, `${sound}this is not a Shadertoy export with an Image pass in its "renderpass"`);
  }
  if (ofType('buffer').length > LETTERS.length)
    throw errorIn(file.name, 'a Shadertoy shader has at most four buffers');

  const buffers = ofType('buffer')
    .map((tab, index) => ({
      tab,
      name: bufferName(/^Buf\w* ([A-D])$/.exec(textOf(tab.name) ?? '')?.[1] ?? LETTERS.charAt(index)),
    }))
    .sort((a, b) => a.name.localeCompare(b.name));
  buffers.push(
    ...ofType('cubemap')
      .slice(0, 1)
      .map((tab) => ({ tab, name: CUBE })),
  );
  const byId = new Map(buffers.map(({ tab, name }) => [fieldsOf(listOf(tab.outputs)[0]).id, name]));
  const codeOf = (tab: Fields, name: string): SourceFile =>
    sourceFile(`${file.name}#${name}`, file.path, decodeText(Buffer.from(textOf(tab.code) ?? '')));
  const passes = [...buffers, { tab: image, name: IMAGE }].map(({ tab, name }): PassTab => {
    const inputs = listOf(tab.inputs).map(fieldsOf);
    const channels = new Map(
      inputs.map((input) => [Number(input.channel), channelOf(input, byId, file, sources)]),
    );
    return { name, file: codeOf(tab, name), channels };
  });

  const [common] = ofType('common');
  const notes = ofType('sound').length > 0 ? [SOUND_NOTE] : [];
  if (shaders.length > 1) notes.push(`this export holds ${shaders.length} shaders, and the first is played.`);
  return { common: common && codeOf(common, 'Common'), passes, notes, isExport: true };
}
