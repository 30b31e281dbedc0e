import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { z } from 'zod';
import { placeOf } from '../../control/address.ts';
import { PLAIN_WORDS } from '../../control/schema.ts';
import { codeOf, messageOf } from '../../errors.ts';
import { suggest } from '../../nearest.ts';
import { decodeText } from '../../shader/decode.ts';
import { DiagnosticError } from '../../shader/diagnostics.ts';
import type { Diagnostic } from '../../shader/types.ts';
import { fromFolder, layersOf, type ResolvedDocument } from './document.ts';
import { documentSchema, type ShowDocument } from './schema.ts';

const MAX_MEGABYTES = 1;
/** Counted as the yaml package does: the uses of an anchor, times the aliases within it. */
const MAX_ALIASES = 2000;
const MAX_DEPTH = 64;
const MAX_ERRORS = 10;
const EXCERPT_LINES = 3;

type KeyPath = readonly PropertyKey[];

const YAML_REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Write a path with /, or put it in single quotes.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that holds ": " in quotes.',
  MULTIPLE_DOCS: 'Delete the --- line.',
};

/** A show file's text at one moment, and the document in it. */
export class ShowFile {
  readonly document: ShowDocument;
  readonly text: string;
  readonly yaml: Document;
  private readonly lines = new LineCounter();

  /** Throws a DiagnosticError. */
  constructor(
    readonly path: string,
    readonly bytes: Uint8Array = readShowBytes(path),
  ) {
    // Text from a web page has no-break spaces where YAML needs plain ones.
    this.text = decodeText(bytes).replace(/(?<=^|[:,-])[ \u00a0]+/gm, (gap) => ' '.repeat(gap.length));
    this.refuseDepth();
    // The package's own search for a repeated key takes quadratic time.
    const options = { lineCounter: this.lines, prettyErrors: false, merge: true, uniqueKeys: false };
    this.yaml = parseDocument(this.text, { ...options, logLevel: 'error' });
    this.refuse(this.syntaxErrors());
    const parsed = documentSchema.safeParse(this.toPlain(), PLAIN_WORDS);
    if (!parsed.success) throw new DiagnosticError(this.explain(parsed.error.issues));
    this.document = parsed.data;
  }

  get folder(): string {
    return dirname(this.path);
  }

  /** The file as it is now: this one, if nothing has changed. Throws a DiagnosticError. */
  reread(): ShowFile {
    const bytes = readShowBytes(this.path);
    return Buffer.compare(bytes, this.bytes) === 0 ? this : new ShowFile(this.path, bytes);
  }

  /** A message about the value at that path, or about its key. */
  at(path: KeyPath, message: string, isKey = false): Diagnostic {
    let node: unknown = this.yaml.contents;
    let offset = 0;
    for (const [index, key] of path.entries()) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const isEmpty = isScalar(node) && node.value === null;
      const shown =
        pair && (isEmpty || !isScalar(node) || (isKey && index === path.length - 1)) ? pair.key : node;
      if (isNode(shown)) offset = shown.range?.[0] ?? offset;
    }
    return this.atOffset(offset, message);
  }

  refuse(errors: Diagnostic[]): void {
    if (errors.length > 0) throw new DiagnosticError(errors.slice(0, MAX_ERRORS));
  }

  /** The files and layers that it names in vain. They may yet appear, so the show plays without them. */
  warnings(playing: ResolvedDocument): Diagnostic[] {
    const { document, folder } = this;
    const files = [
      ...layersOf(document).map(({ entry, path }) => ({ file: entry.file, path: [...path, 'file'] })),
      ...Object.entries(document.transitions ?? {}).map(([name, file]) => ({
        file,
        path: ['transitions', name],
      })),
    ];
    const layers = new Set(layersOf(playing).map(({ address }) => address));
    const tables = [
      { values: document.values, path: ['values'] },
      ...Object.entries(document.presets ?? {}).map(([name, values]) => ({
        values,
        path: ['presets', name],
      })),
    ];
    const strays = tables.flatMap(({ values, path }) =>
      Object.keys(values ?? {}).flatMap((address) => {
        const layer = placeOf(address)?.layer;
        return layer === undefined || layers.has(layer) ? [] : [{ layer, path: [...path, address] }];
      }),
    );
    return [
      ...files
        .filter(({ file }) => !existsSync(fromFolder(folder, file)))
        .slice(0, MAX_ERRORS)
        .map(({ file, path }) =>
          this.at(path, `there is no file ${JSON.stringify(file)}. Paths lead from this file's folder.`),
        ),
      ...[...new Map(strays.map((stray) => [stray.layer, stray])).values()]
        .slice(0, MAX_ERRORS)
        .map(({ layer, path }) =>
          this.at(path, `there is no ${layer}, so this does nothing.${suggest(layer, layers)}`, true),
        ),
    ];
  }

  private atOffset(offset: number, message: string): Diagnostic {
    const { line, col } = this.lines.linePos(offset);
    const excerpt = this.text.split('\n', line).map((text, index) => ({ line: index + 1, text }));
    return {
      file: this.path,
      line: Math.max(1, line),
      column: col,
      message,
      excerpt: excerpt.slice(-EXCERPT_LINES),
    };
  }

  /** The parser would recurse as deep as the brackets or dashes go. */
  private refuseDepth(): void {
    let depth = 0;
    for (const [mark] of this.text.replace(/(^|\s)#.*/g, '').matchAll(/[[\]{}]|(?:[-?] +){64}/g)) {
      depth = Math.max(0, depth + (mark.length > 1 ? MAX_DEPTH + 1 : '[{'.includes(mark) ? 1 : -1));
      if (depth > MAX_DEPTH)
        throw fileError(
          this.path,
          `it nests over ${MAX_DEPTH} deep, which no show does. Check its brackets.`,
        );
    }
  }

  /** The first alone, since the others follow from it. */
  private syntaxErrors(): Diagnostic[] {
    const [error] = this.yaml.errors;
    const fence = error ? this.text.search(/^```/m) : -1;
    if (fence >= 0)
      return [this.atOffset(fence, 'this line is Markdown, not YAML. Delete each line of ```.')];
    if (error) {
      const cause = error.code === 'MULTIPLE_DOCS' ? 'A show file holds one document' : error.message;
      return [
        this.atOffset(
          error.pos[0],
          `${cause}. ${YAML_REMEDIES[error.code] ?? 'Check the indentation, brackets and quotes here.'}`,
        ),
      ];
    }
    const repeats: Diagnostic[] = [];
    visit(this.yaml, {
      Map: (_key, map) => {
        const seen = new Set<string>();
        for (const { key } of map.items) {
          if (!isScalar(key) || repeats.length >= MAX_ERRORS) continue;
          const name = String(key.source ?? key.value);
          if (seen.has(name))
            repeats.push(this.atOffset(key.range?.[0] ?? 0, `"${name}" stands twice. Delete one.`));
          seen.add(name);
        }
      },
    });
    return repeats;
  }

  private toPlain(): unknown {
    try {
      return this.yaml.toJS({ maxAliasCount: MAX_ALIASES }) ?? {};
    } catch (error) {
      const tooMany = `its aliases expand over ${MAX_ALIASES} times, which is the limit. Write some of them out.`;
      const cause = messageOf(error);
      throw fileError(this.path, /Excessive alias/.test(cause) ? tooMany : `${cause}. Check each & and *.`);
    }
  }

  private explain(issues: z.core.$ZodIssue[], base: KeyPath = []): Diagnostic[] {
    const explainOne = (issue: z.core.$ZodIssue): Diagnostic[] => {
      const path = [...base, ...issue.path];
      if (issue.code === 'invalid_union') {
        // Of the forms that it could have, the one that it was meant to have got past the check of its type.
        const meant = issue.errors.find(
          (errors) => !errors.every(({ code, path }) => code === 'invalid_type' && path.length === 0),
        );
        if (meant) return this.explain(meant, path);
      }
      if (issue.code === 'unrecognized_keys') {
        const known = keysAt(documentSchema, path);
        return issue.keys
          .slice(0, MAX_ERRORS)
          .map((key) =>
            this.at(
              [...path, key],
              `there is no key "${key}" here.${suggest(key, known)} The keys are ${known.join(', ')}.`,
              true,
            ),
          );
      }
      const isKey = issue.code === 'invalid_key' || (issue.code === 'custom' && issue.params?.isKey === true);
      const last = path.findLast((key) => typeof key === 'string');
      const subject =
        last === undefined ? 'the file' : `${typeof path.at(-1) === 'number' ? 'an entry of ' : ''}"${last}"`;
      const message = issue.code === 'invalid_union' ? issue.errors.at(-1)?.[0]?.message : issue.message;
      return [this.at(path, `${subject} ${message}${message?.endsWith('?') ? '' : '.'}`, isKey)];
    };
    // A misspelt key also makes its twin missing, and is the one to hear of first.
    const isUnknown = (issue: z.core.$ZodIssue): number => Number(issue.code === 'unrecognized_keys');
    const isVersion = (issue: z.core.$ZodIssue): boolean => issue.message.includes('Update Glisten');
    const sorted = issues.some(isVersion)
      ? issues.filter(isVersion)
      : issues.toSorted((a, b) => isUnknown(b) - isUnknown(a));
    return sorted.slice(0, MAX_ERRORS).flatMap(explainOne).slice(0, MAX_ERRORS);
  }
}

/** The keys that the schema takes at that path. */
function keysAt(schema: z.core.$ZodType | undefined, path: KeyPath): string[] {
  const [key, ...rest] = path;
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable)
    return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (!(schema instanceof z.ZodObject)) return [];
  return key === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(key)], rest);
}

function fileError(file: string, message: string): DiagnosticError {
  return new DiagnosticError([{ file, line: 0, column: 0, message }]);
}

/** Throws a DiagnosticError. */
export function readShowBytes(path: string): Uint8Array {
  let fault: string;
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_MEGABYTES << 20) return readFileSync(path);
    fault = stats.isFile()
      ? `a show file may have ${MAX_MEGABYTES} MB at most. Delete presets that you don't need.`
      : 'this is not a file. Name a show file, such as show.yaml.';
  } catch (error) {
    fault =
      codeOf(error) === 'ENOENT'
        ? `there is no such show file. Check the name; the working folder is ${process.cwd()}.`
        : `it can't be read (${messageOf(error)}).`;
  }
  throw fileError(path, fault);
}
