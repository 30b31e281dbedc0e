import {
  type Hover,
  type Location,
  type MarkupContent,
  type Position,
  Range,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver';
import { parseAnnotation } from '../shader/annotations.ts';
import type { SourceFile, Token } from '../shader/glsl/tokens.ts';
import { commentAt, describeSpec, followsUniform } from './annotations.ts';
import { GLSL_NAMES } from './glsl.ts';
import { includesOf, type Scope } from './scope.ts';
import { localsAt, type Name, namesIn, rangeOf } from './symbols.ts';
import { hostNames } from './uniforms.ts';
import type { Workspace } from './workspace.ts';

const SYMBOL_KINDS: Record<Name['kind'], SymbolKind> = {
  function: SymbolKind.Function,
  variable: SymbolKind.Variable,
  constant: SymbolKind.Constant,
  uniform: SymbolKind.Property,
  macro: SymbolKind.Constant,
  type: SymbolKind.Struct,
  keyword: SymbolKind.Key,
};

/** Every name that can be used at a position, nearest first, each with all its declarations. */
export function namesAt(scope: Scope, position: Position): Map<string, Name[]> {
  const names = new Map<string, Name[]>();
  for (const local of localsAt(scope.file, position))
    if (!names.has(local.name)) names.set(local.name, [local]);
  const locals = new Set(names.keys());
  for (const name of [...scope.files.flatMap(namesIn), ...hostNames(scope), ...GLSL_NAMES]) {
    if (!locals.has(name.name)) names.set(name.name, [...(names.get(name.name) ?? []), name]);
  }
  return names;
}

/** An author's comment is plain text, in which `a*b*c` is no emphasis and `![](...)` no picture. */
function asText(comment: string): string {
  return comment.replace(/[\\`*<[\]]|(?<!\w)_|^#/gm, '\\$&').replaceAll('\n', '  \n');
}

const markdown = (value: string): MarkupContent => ({ kind: 'markdown', value });

export function describeNames(names: Name[]): MarkupContent {
  const distinct = (texts: string[]): string[] => [...new Set(texts)].filter(Boolean);
  const details = distinct(names.map(({ detail }) => detail));
  const comments = distinct(names.map(({ comment }) => comment)).map(asText);
  return markdown([`\`\`\`glsl\n${details.join('\n')}\n\`\`\``, ...comments].join('\n\n'));
}

function wordAt({ tokens }: SourceFile, { line, character }: Position): Token | undefined {
  const all = tokens.flatMap((token) => token.parts ?? [token]);
  const at = all.findIndex(
    ({ kind, line: row, column, text }) =>
      kind === 'word' && row - 1 === line && column - 1 <= character && character <= column - 1 + text.length,
  );
  // A member is not the variable of the same name.
  return all[at - 1]?.text === '.' ? undefined : all[at];
}

function includeAt({ file, sources }: Scope, position: Position): SourceFile | undefined {
  return includesOf(file, sources).find(({ line }) => line === position.line)?.target;
}

export function hover(scope: Scope, position: Position): Hover | undefined {
  const included = includeAt(scope, position);
  if (included) {
    const heading = included.comments.find(({ line }) => line === 1)?.text.trim() ?? '';
    return { contents: markdown(asText(`${included.path}\n${heading}`.trim())) };
  }
  const comment = commentAt(scope.file, position);
  const spec = comment && followsUniform(scope.file, comment) && parseAnnotation(comment.text);
  if (spec) return { contents: markdown(describeSpec(spec)) };
  const word = wordAt(scope.file, position);
  const names = word && namesAt(scope, position).get(word.text);
  const isPlain = names?.every(({ kind }) => kind === 'keyword');
  return word && names && !isPlain
    ? { contents: describeNames(names), range: rangeOf(word, word) }
    : undefined;
}

export function definition(scope: Scope, position: Position, workspace: Workspace): Location[] {
  const included = includeAt(scope, position);
  if (included) return [{ uri: workspace.uriOf(included.path), range: Range.create(0, 0, 0, 0) }];
  const names = namesAt(scope, position).get(wordAt(scope.file, position)?.text ?? '') ?? [];
  const places = names.flatMap(({ place }) => place ?? []);
  // A prototype counts only where there is no body.
  const bodies = places.filter(({ last }) => last.text === '}');
  return (bodies.length > 0 ? bodies : places).map(({ token }) => ({
    uri: workspace.uriOf(token.file?.path ?? ''),
    range: rangeOf(token, token),
  }));
}

export function documentSymbols(file: SourceFile, uri: string): SymbolInformation[] {
  return namesIn(file).flatMap(({ name, kind, place }) =>
    place
      ? { name, kind: SYMBOL_KINDS[kind], location: { uri, range: rangeOf(place.token, place.last) } }
      : [],
  );
}
