import { UserError } from '../errors.ts';
import type { SourcePlace } from './glsl/tokens.ts';
import type { Diagnostic } from './types.ts';

const EXCERPT_LINES_BEFORE = 2;
const EXCERPT_WIDTH = 120;
/** Characters that would steer a terminal or reorder the text on it. */
const UNPRINTABLE = /[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu;

/** A fault found in the text itself, before any driver sees it. */
export class SourceError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
  }
}

export function diagnosticAt({ file, line, column }: SourcePlace, message: string): Diagnostic {
  if (!file || line === 0) return { file: file?.name ?? '', line: 0, column: 0, message };
  const first = Math.max(1, line - EXCERPT_LINES_BEFORE);
  const excerpt = file.text
    .split('\n', line)
    .slice(first - 1)
    .map((text, index) => ({ line: first + index, text }));
  return { file: file.name, line, column, message, excerpt };
}

export function errorAt(place: SourcePlace, message: string): SourceError {
  return new SourceError(diagnosticAt(place, message));
}

/** An error about a whole file. */
export function errorIn(file: string, message: string): SourceError {
  return new SourceError({ file, line: 0, column: 0, message });
}

/** `file:line:column: message`, then the author's lines with a caret under the fault. */
export function formatDiagnostic({ file, line, column, message, excerpt = [] }: Diagnostic): string {
  const position = line > 0 ? `:${line}:${Math.max(column, 1)}` : '';
  const lines = [`${file.replaceAll('\n', ' ')}${position}: ${message}`];
  const gutter = String(excerpt.at(-1)?.line ?? '').length + 2;
  // A minified shader is one long line: show the part around the fault.
  const from = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  for (const { line: number, text } of excerpt) {
    const lead = from > 0 ? '…' : '';
    const tail = text.length > from + EXCERPT_WIDTH ? '…' : '';
    lines.push(
      `${String(number).padStart(gutter)} | ${lead}${text.slice(from, from + EXCERPT_WIDTH)}${tail}`,
    );
    if (number !== line || column < 1) continue;
    const indent = (lead + text.slice(from, column - 1)).replace(/[^\t]/gu, ' ');
    lines.push(`${' '.repeat(gutter)} | ${indent}^`);
  }
  return lines.join('\n').replaceAll('\t', '  ').replace(UNPRINTABLE, '\uFFFD');
}

/** Faults in a user's file, which end a command. */
export class DiagnosticError extends UserError {
  constructor(readonly diagnostics: Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
  }
}
