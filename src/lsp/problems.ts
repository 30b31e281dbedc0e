import { resolve } from 'node:path';
import { DiagnosticSeverity, type Diagnostic as EditorDiagnostic, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Diagnostic } from '../shader/types.ts';
import { filesUnder, includesOf, type Scope } from './scope.ts';

export const SOURCE = 'glisten';

/** Marks the word at the fault, or the first line for a fault of the whole file. */
export function toEditor(error: Diagnostic, document: TextDocument | undefined): EditorDiagnostic {
  const { message, excerpt } = error;
  const textOf = (line: number): string =>
    document?.getText(Range.create(line, 0, line + 1, 0)).trimEnd() ?? '';
  const diagnostic = (range: Range): EditorDiagnostic => ({
    range,
    message,
    severity: DiagnosticSeverity.Error,
    source: SOURCE,
  });
  if (error.line === 0) return diagnostic(Range.create(0, 0, 0, textOf(0).length));
  if (document && error.line > document.lineCount) {
    // The text broke off, and the driver noticed in the main() that was added to it.
    const end = document.positionAt(document.getText().trimEnd().length);
    return diagnostic(Range.create(end.line, Math.max(0, end.character - 1), end.line, end.character));
  }
  const start = Math.max(0, error.column - 1);
  const rest = excerpt?.at(-1)?.text.slice(start) ?? '';
  const word = /^(?:(?:\/\/)?#.*|\w+|.)/u.exec(rest)?.[0] ?? '';
  return diagnostic(Range.create(error.line - 1, start, error.line - 1, start + word.length));
}

/** Tells a file that looks clean of an error that keeps it from playing, at the include that leads there. */
export function errorElsewhere({ file, sources }: Scope, error: Diagnostic): EditorDiagnostic {
  const path = resolve(sources.context.cwd, error.file);
  const way = includesOf(file, sources).find(({ target }) =>
    filesUnder([target], sources).some((included) => included.path === path),
  );
  const line = way?.line ?? 0;
  return {
    range: Range.create(line, 0, line, file.text.split('\n')[line]?.length ?? 0),
    message: `error in ${error.file}${error.line > 0 ? `:${error.line}` : ''}: ${error.message}`,
    severity: DiagnosticSeverity.Information,
    source: SOURCE,
  };
}
