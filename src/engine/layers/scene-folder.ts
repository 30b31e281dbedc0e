import { readdirSync, statSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import { messageOf, UserError } from '../../errors.ts';
import { isLayerFile, isMultipassFolder } from '../../shader/layer-files.ts';
import type { SceneEntry } from '../document/schema.ts';
import { isClipName } from './clip.ts';
import { texturesAmong } from './folder-textures.ts';
import { isLibraryFile } from './library-file.ts';

export const MAX_SCENES = 500;

interface FolderEntry {
  name: string;
  path: string;
  /** What a folder holds. */
  names?: string[];
}

let collator: Intl.Collator | undefined;

/** Name order, in which 2 comes before 10. */
function namesIn(folder: string): string[] {
  collator ??= new Intl.Collator('en', { numeric: true });
  return readdirSync(folder).sort(collator.compare);
}

function entriesOf(folder: string, names: string[], withClips: boolean): FolderEntry[] {
  return names.flatMap((name): FolderEntry[] => {
    const path = join(folder, name);
    try {
      if (name.startsWith('.')) return [];
      const stats = statSync(path);
      if (stats.isDirectory()) return [{ name, path, names: namesIn(path) }];
      const plays = isLayerFile(name) ? !isLibraryFile(path, stats) : withClips && isClipName(name);
      return plays ? [{ name, path }] : [];
    } catch {
      // A dangling link, or a file that went while we looked.
      return [];
    }
  });
}

const isLayer = ({ names }: FolderEntry): boolean => !names || isMultipassFolder(names);

const isClip = ({ name, names }: FolderEntry): boolean => !names && isClipName(name);

/** The pictures among these that are no layers, since a shader reads them. */
function texturesIn(entries: FolderEntry[], { files }: ClipScenes): Set<string> {
  const pathsOf = (list: FolderEntry[]): string[] => list.map(({ path }) => resolve(path));
  const all = entries.flatMap((entry) => (entry.names ? entriesOf(entry.path, entry.names, true) : entry));
  const others = files.map((path) => resolve(path));
  const shaders = [
    ...pathsOf(all.filter((entry) => !entry.names && !isClip(entry))),
    ...others.filter((path) => !isClipName(path)),
  ];
  return new Set([...others, ...texturesAmong(pathsOf(all.filter(isClip)), shaders)]);
}

/** Clips and stills are scenes too. */
export interface ClipScenes {
  /** What the show uses otherwise: its textures, and the layers over the scenes. */
  files: string[];
}

/** The scenes of a folder, and the folders in which a change can alter them. */
export function readScenes(folder: string, clips?: ClipScenes): { scenes: SceneEntry[]; folders: string[] } {
  let entries: FolderEntry[];
  try {
    entries = entriesOf(folder, namesIn(folder), clips !== undefined);
  } catch (error) {
    throw new UserError(
      `The scenes in ${folder} can't be read (${messageOf(error)}). Give --scenes a folder.`,
    );
  }
  const textures = clips && texturesIn(entries, clips);
  const plays = (entry: FolderEntry): boolean =>
    isLayer(entry) && !(isClip(entry) && textures?.has(resolve(entry.path)));
  const scenes = new Map<string, SceneEntry>();
  for (const entry of entries) {
    const layers = (
      isLayer(entry) ? [entry] : entriesOf(entry.path, entry.names ?? [], clips !== undefined)
    ).filter(plays);
    const short = entry.names ? entry.name : parse(entry.name).name;
    const name = scenes.has(short) ? entry.name : short;
    if (layers.length > 0) scenes.set(name, { name, layers: layers.map(({ path }) => ({ file: path })) });
  }
  if (scenes.size > MAX_SCENES) {
    throw new UserError(
      `${folder} holds ${scenes.size} scenes, and the limit is ${MAX_SCENES}. Move some out.`,
    );
  }
  const subfolders = entries.filter(({ names }) => names).map(({ path }) => path);
  return { scenes: [...scenes.values()], folders: [folder, ...subfolders] };
}
