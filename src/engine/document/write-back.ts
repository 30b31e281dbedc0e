import { chmodSync, linkSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  Scalar,
  visit,
  type YAMLSeq,
} from 'yaml';
import { placeOf } from '../../control/address.ts';
import { withEdits } from '../../control/bindings/binding.ts';
import { codeOf, UserError } from '../../errors.ts';
import type { Changes } from '../show/changes.ts';
import { withCorners } from '../show/line-up.ts';
import { layersOf, valuesOf } from './document.ts';
import type { ShowDocument } from './schema.ts';
import { readShowBytes, ShowFile } from './show-file.ts';

type YamlPath = (string | number)[];

const MAX_NEW_FILES = 1000;

/** A key that YAML read as a number is the same key as its text. */
function childOf(node: unknown, key: string | number): unknown {
  if (isSeq(node)) return node.items[Number(key)];
  return isMap(node)
    ? node.items.find((pair) => String(isScalar(pair.key) ? pair.key.value : pair.key) === key)?.value
    : undefined;
}

/** Whether a write there changes that place alone: not if it is a short form, or shared through an anchor. */
function isOwnMap(yaml: Document, path: YamlPath): boolean {
  let node: unknown = yaml.contents;
  for (const key of path) {
    node = childOf(node, key);
    if (!isCollection(node) || node.anchor) return false;
  }
  if (!isMap(node) || node.items.some(({ key }) => isScalar(key) && key.source === '<<')) return false;
  const uniforms = childOf(node, 'uniforms');
  return uniforms === undefined || ((isMap(uniforms) || isScalar(uniforms)) && !uniforms.anchor);
}

/** Bare, `<<` would mean a merge. */
const keyNode = (key: string | number): Scalar =>
  Object.assign(new Scalar(key), key === '<<' && { type: 'QUOTE_DOUBLE', tag: 'tag:yaml.org,2002:str' });

/** Sets a value, making the maps that lead to it. Comments beside the old value stay. */
function put(yaml: Document, path: YamlPath, value: unknown): void {
  let parent: unknown = yaml.contents;
  for (const [index, key] of path.entries()) {
    const old = childOf(parent, key);
    const isLast = index === path.length - 1;
    if (!isLast && isCollection(old)) {
      parent = old;
      continue;
    }
    if (!isMap(parent))
      throw new UserError(`${path.join('/')} has no place in the file. Write it out without aliases.`);
    const node = nodeOf(yaml, isLast ? value : {});
    if (isNode(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
    const pair = parent.items.find((item) => item.value === old && old !== undefined);
    if (pair) pair.value = node;
    else parent.items.push(yaml.createPair(keyNode(key), node));
    parent = node;
  }
}

/** A key that is undefined counts as absent. */
const isSame = (a: unknown, b: unknown): boolean => isDeepStrictEqual(a, JSON.parse(JSON.stringify(b)));

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Lists of numbers go on one line, and so does an entry of a list that holds nothing deeper. */
function nodeOf(yaml: Document, value: unknown, isEntry = false): Node {
  const node: Node = yaml.createNode(value, { aliasDuplicateObjects: false });
  const isFlat = (item: unknown): boolean => (Array.isArray(item) ? item.every(isFlat) : !isTable(item));
  visit(node, {
    Seq(_key, list) {
      list.flow = isFlat(list.toJSON());
    },
    Map(key, map) {
      map.flow =
        (map === node ? isEntry : typeof key === 'number') && Object.values(map.toJSON()).every(isFlat);
    },
  });
  return node;
}

/** Changes only what differs, so that the entries of maps and lists that stay keep their comments. */
function putChanged(yaml: Document, path: YamlPath, before: unknown, now: unknown): void {
  if (isDeepStrictEqual(before, now)) return;
  const node = path.reduce<unknown>(childOf, yaml.contents);
  if (isMap(node) && isTable(before) && isTable(now)) {
    node.items = node.items.filter(({ key }) => !isScalar(key) || Object.hasOwn(now, String(key.value)));
    for (const [key, value] of Object.entries(now)) {
      // What came through a merge has to be written out, since the merge has gone.
      putChanged(yaml, [...path, key], childOf(node, key) && before[key], value);
    }
  } else if (isSeq(node) && Array.isArray(before) && Array.isArray(now) && before.some(isTable)) {
    putEntries(yaml, node, path, before, now);
  } else put(yaml, path, now);
}

function putEntries(yaml: Document, list: YAMLSeq, path: YamlPath, before: unknown[], now: unknown[]): void {
  const spare = new Set(before.keys());
  const take = (index: number | undefined): number | undefined =>
    index !== undefined && spare.delete(index) ? index : undefined;
  const kept = now.map((entry) => take([...spare].find((index) => isDeepStrictEqual(before[index], entry))));
  // One that has changed is written over the one that stood in its place.
  const origins: (number | undefined)[] = [];
  for (const origin of kept) origins.push(origin ?? take((origins.at(-1) ?? -1) + 1));
  const old = list.items;
  list.items = origins.map((origin, index) => {
    const item = old[origin ?? -1];
    return item && (isMap(item) || kept[index] !== undefined) ? item : nodeOf(yaml, now[index], true);
  });
  for (const [index, origin] of origins.entries()) {
    if (origin !== undefined && list.items[index] === old[origin])
      putChanged(yaml, [...path, index], before[origin], now[index]);
  }
}

/** The yaml package lays out all that it writes. A line that says what it said before is put back as it was. */
function keepLayout(original: string, written: string): string {
  const plain = (line: string): string => line.replace(/(?<=\S)\s+/g, '');
  const lines = new Map<string, string[]>();
  for (const line of original.split('\n')) lines.set(plain(line), [...(lines.get(plain(line)) ?? []), line]);
  // It also moves a comment from after a key to the next line.
  const rejoin = (both: string, key: string, comment: string): string =>
    lines.has(plain(key + comment)) ? `${key} ${comment}` : both;
  return written
    .replace(/^(.*:)\n *(#.*)$/gm, rejoin)
    .split('\n')
    .map((line) => lines.get(plain(line))?.shift() ?? line)
    .join('\n');
}

function stringify(yaml: Document, original: string): string {
  const indent = /^[\w"'].*:\s*(?:#.*)?\n(?:\s*#.*\n)*( +)[\w-]/m.exec(original)?.[1]?.length ?? 2;
  const indentSeq = !/^- /m.test(original);
  return yaml.toString({ indent, indentSeq, flowCollectionPadding: false, lineWidth: 0 });
}

/** The file as it would be with these changes. Nothing is written. */
export function withChanges(file: ShowFile, { values, presets, bindings, corners }: Changes): ShowFile {
  const { document } = file;
  const yaml = file.yaml.clone();
  const layers = new Map(layersOf(document).map(({ address, path }) => [address, path]));
  for (const [address, value] of Object.entries(values)) {
    const { layer = '' } = placeOf(address) ?? {};
    const path = layers.get(layer);
    if (Object.hasOwn(document.values ?? {}, address)) put(yaml, ['values', address], value);
    else if (path && isOwnMap(yaml, path))
      put(yaml, [...path, ...address.slice(layer.length + 1).split('/')], value);
    else if (Object.hasOwn(document.options ?? {}, address)) put(yaml, ['options', address], value);
    else put(yaml, ['values', address], value);
  }
  for (const [name, preset] of Object.entries(presets))
    putChanged(yaml, ['presets', name], document.presets?.[name], preset);
  /** The keys of the document that are written whole, each as it should now be. */
  const sections: Partial<ShowDocument> = {
    bindings: bindings && withEdits(document.bindings ?? [], bindings),
    outputs: corners && withCorners(document.outputs, corners),
  };
  const given = Object.entries(sections).filter(([, now]) => now !== undefined);
  for (const [key, now] of given) putChanged(yaml, [key], Reflect.get(document, key), now);

  const text = stringify(yaml, file.text);
  const encode = (lines: string): Uint8Array =>
    Buffer.from(file.bytes.includes(13) ? lines.replaceAll('\n', '\r\n') : lines);
  const plain = new ShowFile(file.path, encode(text));
  const tidy = new ShowFile(file.path, encode(keepLayout(file.text, text)));
  const result = isDeepStrictEqual(tidy.document, plain.document) ? tidy : plain;
  const after = valuesOf(result.document);
  const strayed = [...valuesOf(document)].find(
    ([address, value]) => !Object.hasOwn(values, address) && !isDeepStrictEqual(after.get(address), value),
  );
  const [astray] =
    strayed ?? given.find(([key, now]) => !isSame(Reflect.get(result.document, key), now)) ?? [];
  if (astray)
    throw new UserError(`That would also change ${astray}, through an alias. Write it out without one.`);
  return result;
}

/** A file for a show that has none yet. Nothing is written. */
export function newShowFile(document: ShowDocument, schemaUrl: string): ShowFile {
  const yaml = new Document(document);
  yaml.commentBefore = ` yaml-language-server: $schema=${schemaUrl}`;
  visit(yaml, {
    Seq(_key, list) {
      list.flow = list.items.every((item) => isScalar(item));
    },
  });
  return new ShowFile('show.yaml', Buffer.from(stringify(yaml, '')));
}

/** Has the whole text on the disk, beside `path`, before `publish` gives it its name. */
function writeWhole<Result>(path: string, bytes: Uint8Array, publish: (partial: string) => Result): Result {
  const partial = join(dirname(path), `.${basename(path)}.${process.pid}.part`);
  try {
    writeFileSync(partial, bytes, { flush: true });
    return publish(partial);
  } finally {
    rmSync(partial, { force: true });
  }
}

export function replaceShowFile(before: ShowFile, now: ShowFile): void {
  const path = realpathSync(before.path);
  const { mode } = statSync(path);
  if ((mode & 0o222) === 0) throw new UserError('It is read-only. Make it writable.');
  writeWhole(path, now.bytes, (partial) => {
    chmodSync(partial, mode);
    if (Buffer.compare(readShowBytes(path), before.bytes) !== 0)
      throw new UserError('It has just been edited. Write again.');
    renameSync(partial, path);
  });
}

/** Writes show.yaml, or where that is taken show-2.yaml, and so on. */
export function createShowFile({ bytes }: ShowFile): ShowFile {
  return writeWhole('show.yaml', bytes, (partial) => {
    for (let number = 1; number < MAX_NEW_FILES; number++) {
      const path = number === 1 ? 'show.yaml' : `show-${number}.yaml`;
      try {
        claim(partial, path, bytes);
        return new ShowFile(path, bytes);
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error;
      }
    }
    throw new UserError(`This folder has ${MAX_NEW_FILES} show files. Delete some.`);
  });
}

/** A link is never made over a file. The file systems of memory sticks have none. */
function claim(partial: string, path: string, bytes: Uint8Array): void {
  try {
    linkSync(partial, path);
  } catch {
    writeFileSync(path, bytes, { flag: 'wx', flush: true });
  }
}
