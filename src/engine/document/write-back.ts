import { chmodSync, linkSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Document, isCollection, isMap, isNode, isScalar, isSeq, type Node, Scalar, visit } from 'yaml';
import { placeOf } from '../../control/address.ts';
import { codeOf, UserError } from '../../errors.ts';
import type { Changes } from '../show/changes.ts';
import { layersOf, valuesOf } from './document.ts';
import type { ShowDocument } from './schema.ts';
import { readShowBytes, ShowFile } from './show-file.ts';

type KeyPath = (string | number)[];

const MAX_NEW_FILES = 1000;

/** A key that YAML read as a number is the same key as its text. */
function childOf(node: unknown, key: string | number): unknown {
  if (isSeq(node)) return node.items[Number(key)];
  return isMap(node)
    ? node.items.find((pair) => String(isScalar(pair.key) ? pair.key.value : pair.key) === key)?.value
    : undefined;
}

/** Whether a write there changes that place alone: not if it is a short form, or shared through an anchor. */
function isOwnMap(yaml: Document, path: KeyPath): boolean {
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
function put(yaml: Document, path: KeyPath, value: unknown): void {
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
    const node: Node = yaml.createNode(isLast ? value : {});
    if (isSeq(node) && node.items.every((item) => isScalar(item))) node.flow = true;
    if (isNode(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
    const pair = parent.items.find((item) => item.value === old && old !== undefined);
    if (pair) pair.value = node;
    else parent.items.push(yaml.createPair(keyNode(key), node));
    parent = node;
  }
}

/** Puts a map's entries one by one, so that those that stay keep their comments. */
function putMap(yaml: Document, path: KeyPath, before: object, now: Record<string, unknown>): void {
  const map = path.reduce<unknown>(childOf, yaml.contents);
  if (isMap(map))
    map.items = map.items.filter(({ key }) => !isScalar(key) || Object.hasOwn(now, String(key.value)));
  else put(yaml, path, {});
  for (const [key, value] of Object.entries(now)) {
    if (!isMap(map) || !isDeepStrictEqual(Reflect.get(before, key), value)) put(yaml, [...path, key], value);
  }
}

/** The yaml package lays out all that it writes. A line that says what it said before is put back as it was. */
function keepLayout(original: string, written: string): string {
  const plain = (line: string): string => line.replace(/(?<=\S)\s+/g, '');
  const lines = new Map<string, string[]>();
  for (const line of original.split('\n')) lines.set(plain(line), [...(lines.get(plain(line)) ?? []), line]);
  return written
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
export function withChanges(file: ShowFile, { values, presets }: Changes): ShowFile {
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
    putMap(yaml, ['presets', name], document.presets?.[name] ?? {}, preset);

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
  if (strayed)
    throw new UserError(`That would also change ${strayed[0]}, through an alias. Write it out without one.`);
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
