import { readdirSync } from 'node:fs';
import { dirname, join, parse, sep } from 'node:path';
import { functionsOf } from '../shader/glsl/functions.ts';
import { spell } from '../shader/glsl/tokens.ts';
import { isLayerFile } from '../shader/layer-files.ts';
import { prepareLayer } from '../shader/prepare.ts';
import { preprocess } from '../shader/preprocess.ts';
import { Sources } from '../shader/sources.ts';
import type { Prepared, SourceReader } from '../shader/types.ts';
import { orNothing, type Workspace } from './workspace.ts';

/** A workspace may be a home folder, so the search for a shader that uses a file is bounded. */
const MAX_FOLDERS = 200;
const MAX_FILES = 1000;
const MAX_READINGS = 30;

function lacksMain(prepared: Prepared): boolean {
  return !prepared.ok && prepared.errors.some(({ message }) => message.includes('nothing to draw'));
}

/** Shader files: the open ones, then those on disk, nearest to `path` first. */
function shadersAround(workspace: Workspace, path: string): string[] {
  const { cwd } = workspace.settings;
  const folders = new Set([dirname(path)]);
  for (let folder = dirname(path); folder.startsWith(cwd + sep); folder = dirname(folder))
    folders.add(folder);
  folders.add(cwd);
  const files = new Set(workspace.openPaths());
  const collect = (folder: string, descend: boolean): void => {
    for (const entry of orNothing(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (entry.isDirectory()) {
        const isHidden = /^(\.|node_modules$)/.test(entry.name);
        if (descend && !isHidden && folders.size < MAX_FOLDERS) folders.add(join(folder, entry.name));
      } else if (isLayerFile(entry.name) && !/\.json$/i.test(entry.name) && files.size < MAX_FILES) {
        files.add(join(folder, entry.name));
      }
    }
  };

  for (const folder of folders) collect(folder, true);
  // An editor may take an include's own folder as the workspace, with the shaders in the folder above.
  collect(dirname(dirname(path)), false);
  return [...files];
}

/** A quick look at whether a file could read `path`: as an include, a module or a companion. */
function mayRead(candidate: string, text: string, path: string): boolean {
  const { dir, name, base } = parse(path);
  const isNamesake = dirname(candidate) === dir && parse(candidate).name === name;
  return isNamesake || text.includes(base) || (text.includes('glslify') && text.includes(name));
}

/** A layer that reads `path`, directly or through other includes. */
export function findOwner(workspace: Workspace, path: string): string | undefined {
  const sources = new Sources(workspace.context());
  const texts = shadersAround(workspace, path).map(
    (name) => [name, orNothing(() => sources.text(name)) ?? ''] as const,
  );
  const key = workspace.keyOf(path);
  let readings = 0;
  const chain = new Set([path]);
  let owner: string | undefined;
  for (const link of chain) {
    for (const [candidate, text] of texts) {
      if (chain.has(candidate) || !mayRead(candidate, text, link)) continue;
      if (workspace.keyOf(candidate) === key) continue;
      if (++readings > MAX_READINGS) return owner;
      const read = new Set<string>();
      const prepared = prepareLayer(candidate, workspace.context(noting(workspace, read)));
      if (!read.has(key)) continue;
      chain.add(candidate);
      if (lacksMain(prepared)) continue;
      // An include may hold the main(), and leave a function for its user to define.
      if (undefinedFunctions(workspace, candidate).length > 0) owner ??= candidate;
      else return candidate;
    }
  }
  return owner;
}

/** A reader that adds the key of each path that it is asked for to `keys`. */
export function noting(workspace: Workspace, keys: Set<string>, from = workspace.reader): SourceReader {
  const read = (path: string): Uint8Array | undefined => {
    keys.add(workspace.keyOf(path));
    return from.read(path);
  };
  return { ...from, read };
}

/** Empty definitions of the functions that a file declares and nothing defines. */
function undefinedFunctions(workspace: Workspace, path: string): string[] {
  const sources = new Sources(workspace.context());
  const file = orNothing(() => sources.open(path));
  const tokens = (file && orNothing(() => preprocess([file], {}, sources).tokens)) ?? [];
  const heads = functionsOf(tokens);
  return heads
    .filter(({ name }) => !heads.some((head) => head.name === name && head.body))
    .filter(({ at }) => tokens[at]?.file === file)
    .map(({ at, returns }) => {
      const end = tokens.findIndex(({ text }, index) => index > at && text === ';');
      const body = returns === 'void' ? '' : `${returns} glisten_result; return glisten_result;`;
      return `${spell(tokens.slice(at - 1, end))} { ${body} }`;
    });
}

/** A reader in which `path`, if it is an include, is completed to a shader that can be linked. */
export function standingAlone(workspace: Workspace, path: string): SourceReader {
  const text = orNothing(() => new Sources(workspace.context()).text(path)) ?? '';
  // A file that sets the colour is a shader whose main() is missing or misspelt.
  const needsMain =
    !/\bvoid\s+main(Image)?\s*\(|\bgl_FragColor\b/.test(text) &&
    lacksMain(prepareLayer(path, workspace.context()));
  const hasGuard = /^\s*#\s*(ifndef\s+(\w+)\s+#\s*define\s+\2\s*$|pragma\s+once)/m.test(text);
  if (!needsMain && !hasGuard) return workspace.reader;
  const ending = [
    ...(hasGuard ? undefinedFunctions(workspace, path) : []),
    needsMain ? 'void main() {}' : '',
  ];
  const completed = Buffer.from(`${text}\n${ending.join('\n')}`);
  return { ...workspace.reader, read: (name) => (name === path ? completed : workspace.reader.read(name)) };
}
