import { isAbsolute, join, parse } from 'node:path';
import { layerAddress, uniformAddress } from '../../control/address.ts';
import { LAYER_PARAMS, type Value } from '../../control/params.ts';
import { readScenes } from '../layers/scene-folder.ts';
import type { Scene, Slot } from '../layers/version.ts';
import { mapSlices } from '../show/line-up.ts';
import type { LayerEntry, SceneEntry, ShowDocument, Values } from './schema.ts';
import type { ShowFile } from './show-file.ts';

/** A document that names no folder of scenes, and whose paths lead from the working folder. */
export type ResolvedDocument = Omit<ShowDocument, 'scenes' | 'options'> & { scenes?: SceneEntry[] };

/** Where a show comes from. */
export interface ShowSource {
  file?: ShowFile;
  /** The file's or, without one, the flags as its options. */
  document: ShowDocument;
  /** What the command line lays over it. */
  additions: { layers: string[]; scenesFolder?: string };
  /** Throws a DiagnosticError for options that no command takes. */
  checkOptions(file: ShowFile): void;
  needsTrust(file: ShowFile): boolean;
}

/** The options that are values of the tree too. An edit to one takes effect at once. */
export const VALUE_OPTIONS = ['fade', 'backbuffer', 'limit-flashes'];
export const EMPTY_DOCUMENT = { version: 1 } as const;
const LAYER_KEYS = Object.keys(LAYER_PARAMS) as (keyof typeof LAYER_PARAMS)[];

export const transitionAddress = (name: string): string => `transitions/${name}`;

/** A path in a show file, as seen from the working folder. One that was typed on Windows works everywhere. */
export function fromFolder(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path.replaceAll('\\', '/'));
}

/** Gives each a name: its own, or else its file's, numbered where that is taken. */
function named<Entry extends { name?: string }>(
  entries: Entry[],
  fileOf: (entry: Entry) => string,
): (Entry & { name: string })[] {
  const taken = new Set(entries.map(({ name }) => name));
  return entries.map((entry) => {
    if (entry.name !== undefined) return { ...entry, name: entry.name };
    const stem = parse(fileOf(entry).replaceAll('\\', '/')).name || 'layer';
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
    taken.add(name);
    return { ...entry, name };
  });
}

/** A layer, with its address and the keys that lead to it in the document. */
export interface PlacedLayer {
  address: string;
  scene?: string;
  entry: LayerEntry;
  path: (string | number)[];
}

/** The layers that a document lists: those of each scene, and then its own. */
export function layersOf({ scenes, layers }: Pick<ShowDocument, 'scenes' | 'layers'>): PlacedLayer[] {
  const place = (list: LayerEntry[], path: PlacedLayer['path'], scene?: string): PlacedLayer[] =>
    named(list, ({ file }) => file).map((entry, index) => ({
      address: layerAddress(entry.name, scene),
      scene,
      entry,
      path: [...path, 'layers', index],
    }));
  const listed = named(Array.isArray(scenes) ? scenes : [], ({ layers }) => layers[0]?.file ?? '');
  return [
    ...listed.flatMap((scene, index) => place(scene.layers, ['scenes', index], scene.name)),
    ...place(layers ?? [], []),
  ];
}

export interface Lineup {
  scenes: Scene[];
  layers: Slot[];
  transitions: Slot[];
}

export function lineupOf(document: ResolvedDocument): Lineup {
  const scenes = new Map<string, Slot[]>();
  const layers: Slot[] = [];
  for (const { address, scene, entry } of layersOf(document)) {
    const slots = scene === undefined ? layers : (scenes.get(scene) ?? []);
    if (scene !== undefined) scenes.set(scene, slots);
    const isOverScenes = scene === undefined && document.scenes !== undefined;
    slots.push({ key: address, path: entry.file, hasInput: isOverScenes || slots.length > 0 });
  }
  const transitions = Object.entries(document.transitions ?? {}).map(([name, path]) => ({
    key: transitionAddress(name),
    path,
    hasInput: false,
  }));
  return { scenes: [...scenes].map(([name, slots]) => ({ name, slots })), layers, transitions };
}

export function slotsOf({ scenes, layers, transitions }: Lineup): Slot[] {
  return [...layers, ...scenes.flatMap(({ slots }) => slots), ...transitions];
}

/** Every value that a document gives, by address. Those under `values` come last, and win. */
export function valuesOf(
  document: Pick<ShowDocument, 'scenes' | 'layers' | 'values'>,
): Map<string, Values[string]> {
  const values = layersOf(document).flatMap(({ address, entry }) => [
    ...LAYER_KEYS.flatMap((key): [string, Value][] =>
      entry[key] === undefined ? [] : [[`${address}/${key}`, entry[key]]],
    ),
    ...Object.entries(entry.uniforms ?? {}).map(([name, value]): [string, Value] => [
      uniformAddress(address, name),
      value,
    ]),
  ]);
  return new Map([...values, ...Object.entries(document.values ?? {})]);
}

/** The same document with each of its paths changed. */
export function mapPaths(document: ResolvedDocument, change: (path: string) => string): ResolvedDocument {
  const move = (list: LayerEntry[]): LayerEntry[] =>
    list.map((entry) => ({ ...entry, file: change(entry.file) }));
  const transitions = Object.entries(document.transitions ?? {}).map(([name, path]) => [name, change(path)]);
  return {
    ...document,
    scenes: document.scenes?.map((scene) => ({ ...scene, layers: move(scene.layers) })),
    layers: move(document.layers ?? []),
    transitions: Object.fromEntries(transitions),
    ...(document.outputs && {
      outputs: mapSlices(document.outputs, (slice) =>
        slice.mask ? { ...slice, mask: change(slice.mask) } : slice,
      ),
    }),
  };
}

/** What is to play, and the folders in which a change can alter that. Throws a UserError. */
export function resolveShow({
  file,
  document: given,
  additions,
}: Pick<ShowSource, 'file' | 'document' | 'additions'>): {
  document: ResolvedDocument;
  folders: string[];
} {
  const { options, scenes: own, ...rest } = given;
  const folder = file?.folder ?? '.';
  const scenes = own ?? (options?.scenes === undefined ? undefined : String(options.scenes));
  const fromOptions = Object.entries(options ?? {}).filter(([name]) => VALUE_OPTIONS.includes(name));
  const values = {
    ...(Object.fromEntries(fromOptions.map(([name, value]) => [name, value ?? true])) as Values),
    ...rest.values,
  };
  const listed = Array.isArray(scenes) ? scenes : undefined;
  const document = mapPaths({ ...rest, scenes: listed, values }, (path) => fromFolder(folder, path));
  document.layers?.push(...additions.layers.map((file) => ({ file })));
  const scenesFolder =
    additions.scenesFolder ?? (typeof scenes === 'string' ? fromFolder(folder, scenes) : undefined);
  if (scenesFolder === undefined) return { document, folders: [] };
  // The flag keeps the numbers that its scenes have always had.
  const hasClips = additions.scenesFolder === undefined && own !== undefined;
  const textures = [options?.texture ?? []]
    .flat()
    .map((text) => fromFolder(folder, String(text).replace(/^\w+=/, '')));
  const files = [...textures, ...slotsOf(lineupOf(document)).map(({ path }) => path)];
  const found = readScenes(scenesFolder, hasClips ? { files } : undefined);
  return { document: { ...document, scenes: found.scenes }, folders: found.folders };
}
