import { dirname, join, resolve } from 'node:path';
import {
  type CompletionItem,
  CompletionItemKind,
  type Position,
  Range,
  TextEdit,
} from 'vscode-languageserver';
import { functionsOf } from '../shader/glsl/functions.ts';
import type { SourceFile } from '../shader/glsl/tokens.ts';
import { commentAt, followsUniform, TERMS } from './annotations.ts';
import { describeNames, namesAt } from './navigation.ts';
import { includeIn, type Scope } from './scope.ts';
import type { Name } from './symbols.ts';
import { orNothing } from './workspace.ts';

const SOURCE_FILE = /\.(glsl\w*|frag|fs|fsh|vert|vs|h|inc|txt)$/i;

const ITEM_KINDS: Record<Name['kind'], CompletionItemKind> = {
  function: CompletionItemKind.Function,
  variable: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  uniform: CompletionItemKind.Property,
  macro: CompletionItemKind.Constant,
  type: CompletionItemKind.Struct,
  keyword: CompletionItemKind.Keyword,
};

/** The files and folders that could follow `typed`, from everywhere that includes are sought. */
function includePaths({ file, sources }: Scope, typed: string, position: Position): CompletionItem[] {
  const { cwd, includeDirs } = sources.context;
  const cut = typed.lastIndexOf('/') + 1;
  const range = Range.create(
    position.line,
    position.character - (typed.length - cut),
    position.line,
    position.character,
  );
  const items = new Map<string, CompletionItem>();
  for (const base of [dirname(file.path), cwd, ...includeDirs]) {
    const folder = resolve(base, typed.slice(0, cut));
    for (const name of orNothing(() => sources.list(folder)) ?? []) {
      const path = join(folder, name);
      if (name.startsWith('.') || path === file.path) continue;
      const isFile = SOURCE_FILE.test(name);
      if (!isFile && !orNothing(() => sources.list(path))) continue;
      const label = isFile ? name : `${name}/`;
      const kind = isFile ? CompletionItemKind.File : CompletionItemKind.Folder;
      if (!items.has(label))
        items.set(label, { label, kind, detail: path, textEdit: TextEdit.replace(range, label) });
    }
  }
  return [...items.values()];
}

/** The line for a new uniform: the first of code outside every `#if`, above any comment on that code. */
function declarationLine({ tokens, comments }: SourceFile): number {
  let depth = 0;
  const first =
    tokens.find(({ kind, text }) => {
      if (kind === 'directive') depth += Number(text.startsWith('if')) - Number(text === 'endif');
      return kind !== 'directive' && depth === 0;
    }) ?? tokens.find(({ kind }) => kind !== 'directive');
  let line = first?.line ?? 1;
  // A block comment may be a dialect's header, which has to stay first.
  while (comments.some((comment) => !comment.block && comment.column === 1 && comment.line === line - 1))
    line--;
  return line - 1;
}

/** `trigger` is the character that made the editor ask, if it was not a letter or a command. */
export function complete(scope: Scope, position: Position, trigger?: string): CompletionItem[] {
  const { file } = scope;
  const before = file.text.split('\n')[position.line]?.slice(0, position.character) ?? '';
  const include = includeIn(before);
  if (include) {
    const typed = before.slice(include.start);
    return /[">']/.test(typed) ? [] : includePaths(scope, typed, position);
  }
  const comment = commentAt(file, position);
  if (comment && followsUniform(file, comment)) {
    const kind = CompletionItemKind.Keyword;
    return Object.entries(TERMS).map(([label, value]) => ({
      label,
      kind,
      documentation: { kind: 'markdown', value },
    }));
  }
  if (comment || trigger || /\.\w*$/.test(before)) return [];

  const top = { line: declarationLine(file), character: 0 };
  // A file with no function may be the inside of main() alone, where no uniform can stand.
  const hasFunction = functionsOf(file.tokens).some(({ body }) => body);
  const mayDeclare = hasFunction && top.line < position.line && !/^\s*uniform\b/.test(before);
  return [...namesAt(scope, position)].map(([label, names], rank) => {
    const [{ kind, detail, needsDeclaring }] = names as [Name];
    return {
      label,
      kind: ITEM_KINDS[kind],
      sortText: String(rank).padStart(6, '0'),
      ...(kind !== 'keyword' && { detail, documentation: describeNames(names) }),
      ...(needsDeclaring && mayDeclare && { additionalTextEdits: [TextEdit.insert(top, `${detail};\n`)] }),
    };
  });
}
