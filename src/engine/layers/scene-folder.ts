import { readdirSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { messageOf, UserError } from '../../errors.ts';
import { isLayerFile, isMultipassFolder } from '../../shader/layer-files.ts';
import type { SceneEntry } from '../document/schema.ts';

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

function entriesOf(folder: string, names: string[]): FolderEntry[] {
  return names.flatMap((name): FolderEntry[] => {
    const path = join(folder, name);
    try {
      if (name.startsWith('.')) return [];
      if (statSync(path).isDirectory()) return [{ name, path, names: namesIn(path) }];
      return isLayerFile(name) ? [{ name, path }] : [];
    } catch {
      // A dangling link, or a file that went while we looked.
      return [];
    }
  });
}

const isLayer = ({ names }: FolderEntry): boolean => !names || isMultipassFolder(names);

/** The scenes of a folder, and the folders in which a change can alter them. */
export function readScenes(folder: string): { scenes: SceneEntry[]; folders: string[] } {
  let entries: FolderEntry[];
  try {
    entries = entriesOf(folder, namesIn(folder));
  } catch (error) {
    throw new UserError(
      `The scenes in ${folder} can't be read (${messageOf(error)}). Give --scenes a folder.`,
    );
  }
  const scenes = new Map<string, SceneEntry>();
  for (const entry of entries) {
    const layers = isLayer(entry) ? [entry] : entriesOf(entry.path, entry.names ?? []).filter(isLayer);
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
