import { basename, dirname, join } from 'node:path';
import { errorIn } from '../../diagnostics.ts';
import type { SourceFile } from '../../glsl/tokens.ts';
import { type Tab, tabOf } from '../../layer-files.ts';
import type { Sources } from '../../sources.ts';
import { type ChannelScope, channelsIn, channelsOf } from './channels.ts';
import { bufferName, CUBE, IMAGE, type PassTab, SOUND_NOTE, type Toy } from './tabs.ts';

const MAX_PASSES = 16;
const BUFFER_TABS = ['a', 'b', 'c', 'd'] as const;

/** Backups of the site list each tab's inputs in a README, under a heading with the tab's name. */
function linesUnder(heading: string, readme: string): string[] {
  const sections = readme.split(/^#{1,3} +/m);
  return sections.find((section) => section.startsWith(`${heading}\n`))?.split('\n') ?? [];
}

/** Reads the tabs' channels, and adds a pass for each other shader file that one of them names. */
function passesFrom(tabs: [name: string, file: SourceFile][], readme: string, sources: Sources): PassTab[] {
  const names = new Map(tabs.map(([name, file]) => [file, name]));
  const passes: PassTab[] = [];
  const add = (name: string, file: SourceFile): void => {
    if (names.size > MAX_PASSES) throw errorIn(file.name, `a shader may have at most ${MAX_PASSES} passes`);
    const bufferOf = (wanted: string, from: SourceFile): string | undefined => {
      const other = sources.open(sources.beside(from, wanted));
      if (other && !names.has(other)) {
        names.set(other, other.name);
        add(other.name, other);
      }
      return other && names.get(other);
    };
    const scope: ChannelScope = { from: file, sources, self: name, bufferOf };
    const channels = new Map([...channelsIn(linesUnder(name, readme), scope), ...channelsOf(scope)]);
    passes.push({ name, file, channels });
  };
  for (const [name, file] of tabs) add(name, file);
  return passes;
}

/** A folder with a file for each tab. `names` are those in it. */
export function toyFromFolder(folder: string, names: string[], sources: Sources): Toy {
  const open = (tab: Tab): SourceFile | undefined => {
    const name = names.find((candidate) => tabOf(candidate) === tab);
    return name === undefined ? undefined : sources.open(join(folder, name));
  };
  const image = open('image');
  if (!image) {
    throw errorIn(
      folder,
      'this folder has no Image.glsl, so it is no Shadertoy shader. To play its files in turn, use --scenes',
    );
  }
  const cube = open('cube');
  const buffers = BUFFER_TABS.flatMap((letter): [string, SourceFile][] => {
    const file = open(letter);
    return file ? [[bufferName(letter), file]] : [];
  });
  if (cube) buffers.push([CUBE, cube]);
  const readme = names.find((name) => /^readme\.md$/i.test(name));
  return {
    common: open('common'),
    passes: passesFrom(
      [...buffers, [IMAGE, image]],
      (readme && sources.text(join(folder, readme))) ?? '',
      sources,
    ),
    notes: names.some((name) => tabOf(name) === 'sound') ? [SOUND_NOTE] : [],
  };
}

/** One file. If it is a tab of a folder, it needs the other tabs, so the whole folder plays. */
export function toyFromFile(file: SourceFile, sources: Sources): Toy {
  const folder = dirname(file.name);
  const tab = tabOf(basename(file.name));
  const names = tab && tab !== 'sound' ? (sources.list(folder) ?? []) : [];
  if (names.some((name) => tabOf(name) === 'image')) return toyFromFolder(folder, names, sources);
  return { passes: passesFrom([[IMAGE, file]], '', sources), notes: [] };
}
