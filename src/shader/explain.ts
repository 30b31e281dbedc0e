import { diagnosticAt } from './diagnostics.ts';
import { type LogEntry, parseDriverLog } from './driver-log.ts';
import { columnsOf, type Listing } from './glsl/listing.ts';
import type { Token } from './glsl/tokens.ts';
import type { Diagnostic } from './types.ts';

const MAX_ERRORS = 10;
const OUR_PREFIX = /\bglisten_(renamed_|whole_)?/g;
const QUOTED_NAME = /[`'"]([A-Za-z_]\w*)['"(]|identifier:? (\w+)$/;
/** Mesa lists the overloads of a function as errors of their own, indented. */
const OVERLOAD = /^\w+(\[\d*\])? \w+\([\w\s,[\]]*\)$/;
/** How Mesa speaks of an expression that it has already refused. */
const AFTERMATH = /\(.*\berror\b.*\)|type error\b|`error'/;

/** The author's token that a log entry is about. */
function culprit({ lines }: Listing, { line, column, message }: LogEntry): Token | undefined {
  const placed = columnsOf(lines[line - 1] ?? []).filter(({ token }) => token.file);
  if (placed.length === 0 && /syntax error/i.test(message)) {
    // The author's text broke off, and the compiler noticed in ours.
    return lines
      .slice(0, line)
      .flat()
      .findLast(({ file }) => file);
  }
  // Columns drift after a macro, and most drivers give none, so a name in the message is the better guide.
  const name = QUOTED_NAME.exec(message)?.slice(1).find(Boolean);
  const named = placed.filter(({ token }) => token.text === name);
  const distance = (candidate: { column: number }): number => Math.abs(candidate.column - column);
  return (named.length > 0 ? named : placed).sort((a, b) => distance(a) - distance(b))[0]?.token;
}

/** A compiler misses a semicolon only when it meets the next line. */
function semicolonHint({ lines }: Listing, entry: LogEntry, token: Token): string {
  const before = lines[entry.line - 2]?.at(-1);
  const unfinished = before?.file === token.file && !/^[;{},]$/.test(before?.text ?? ';');
  const suspect = unfinished && token === lines[entry.line - 1]?.[0] && /syntax error/i.test(entry.message);
  return suspect && !lines[entry.line - 2]?.[0]?.parts ? ` (is a ';' missing on line ${before?.line}?)` : '';
}

/** Puts back the author's words where the driver quotes ours. */
function inAuthorsWords(message: string): string {
  return message
    .replace(OUR_PREFIX, '')
    .replace(/[;,]? candidates are:$/, '')
    .replace(/\bNEW_IDENTIFIER\b/g, 'name');
}

/**
 * Turns a driver's log into errors in the author's files, one for each line at fault.
 * What has no place there is put down to `file` as a whole.
 */
export function explainLog(log: string, listing: Listing, file: string): Diagnostic[] {
  const entries = parseDriverLog(log).filter(({ message }) => !OVERLOAD.test(message));
  const placed = new Map<string, Diagnostic>();
  const unparsed = new Set<string>();
  const inOurText = new Set<string>();
  for (const entry of entries) {
    if (placed.size >= MAX_ERRORS) break;
    if (placed.size > 0 && AFTERMATH.test(entry.message)) continue;
    const message = inAuthorsWords(entry.message);
    const token = culprit(listing, entry);
    if (!token) (entry.line > 0 ? inOurText : unparsed).add(message);
    else if (!placed.has(`${token.line}:${token.file?.name}`)) {
      const hint = semicolonHint(listing, entry, token);
      placed.set(`${token.line}:${token.file?.name}`, diagnosticAt(token, message + hint));
    }
  }
  // A fault in the text that we add follows from one in the author's, when there is one.
  const loose = [...(placed.size > 0 ? [] : inOurText), ...unparsed].slice(0, MAX_ERRORS);
  if (placed.size + loose.length === 0) loose.push(log.trim() || 'the driver refused it and gave no reason');
  return [...placed.values(), ...loose.map((message) => ({ file, line: 0, column: 0, message }))];
}
