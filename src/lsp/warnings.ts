import { DiagnosticSeverity, type Diagnostic as EditorDiagnostic } from 'vscode-languageserver';
import { NEW_AUDIO_UNIFORMS } from '../audio/analysis/names.ts';
import { parseAnnotation, trailingComment } from '../shader/annotations.ts';
import { globalsWith, outlineOf } from '../shader/glsl/outline.ts';
import { SOURCE } from './problems.ts';
import type { Scope } from './scope.ts';
import { rangeOf } from './symbols.ts';
import { type BuiltInUniform, builtInUniforms, declarationOf } from './uniforms.ts';

/** Built-ins that leave the name to a shader that declares it with another type. */
const YIELDING: string[] = ['bar', ...NEW_AUDIO_UNIFORMS];
/** Fair names that are one slip away from a built-in's. */
const FAIR_NAMES: string[] = ['beta', 'rad', 'band', 'sample', 'note', 'fame'];
/** In a shorter name, another letter makes another word: `tile`, `base`, `flame`. */
const LONG_NAME = 8;

function fits(declared: string, name: string, { type }: BuiltInUniform): boolean {
  const kind = (text: string): string => text.replace(/\[.*/, '[]').replace(/^[iu]?vec\d/, 'vector');
  if (name === 'rand') return /^(float|vec\d)$/.test(declared);
  // A count may be read as a float, but an int would cut a float's fraction off.
  if (type === 'int') return /^(float|u?int)$/.test(declared);
  return kind(declared) === kind(type);
}

/** Whether `typed` is `meant` with one slip of the fingers. */
function isSlip(typed: string, meant: string): boolean {
  let at = 0;
  while (at < typed.length && typed[at] === meant[at]) at++;
  const rest = (a: number, b: number): boolean => typed.slice(at + a) === meant.slice(at + b);
  // `iChannel4` and `levels` are other names.
  if (meant.length < 4 || /\d/.test(typed.charAt(at) + meant.charAt(at)) || typed === `${meant}s`)
    return false;
  const isSwapped = typed[at] === meant[at + 1] && typed[at + 1] === meant[at] && rest(2, 2);
  const isDoubled = typed[at] === typed[at - 1] && rest(1, 0);
  return isSwapped || isDoubled || rest(0, 1) || (meant.length >= LONG_NAME && (rest(1, 1) || rest(1, 0)));
}

function faultOf(name: string, type: string, builtIns: Map<string, BuiltInUniform>): string | undefined {
  const builtIn = builtIns.get(name);
  if (builtIn) {
    // Another dialect's plain words, such as `key`, are free for other uses.
    const isFree = YIELDING.includes(name) || (builtIn.from === 'other' && /^[a-z]+$/.test(name));
    if (isFree || fits(type, name, builtIn)) return undefined;
    return `${name} is a built-in of another type. Write \`${declarationOf(name, builtIn.type)};\`, or rename yours.`;
  }
  if (FAIR_NAMES.includes(name)) return undefined;
  const plain = (text: string): string => text.toLowerCase().replaceAll('_', '');
  const candidates = [...builtIns]
    .filter(([other, uniform]) => fits(type, other, uniform))
    .sort(([, a], [, b]) => Number(a.from === 'other') - Number(b.from === 'other'))
    .map(([other]) => other);
  const meant =
    candidates.find((other) => plain(other) === plain(name)) ??
    candidates.find((other) => isSlip(name.toLowerCase(), other.toLowerCase()));
  return meant && `${name} is not a built-in, so it stays 0 until it is set. Did you mean ${meant}?`;
}

/** Uniforms that compile, and will not get the value that their author probably expects. */
export function uniformWarnings(scope: Scope): EditorDiagnostic[] {
  const { tokens } = scope.file;
  const builtIns = builtInUniforms(scope);
  return globalsWith(outlineOf(tokens), 'uniform').flatMap((variable) => {
    const { name, at, assignment, declaration } = variable;
    // An initialiser or an annotation shows that it is the author's own.
    if (assignment !== undefined || parseAnnotation(trailingComment(variable, tokens))) return [];
    // A macro may stand for any type.
    if (!/^(float|bool|u?int|[biu]?vec\d|mat\d|\w*sampler\w+)$/.test(declaration.type)) return [];
    const isArray = declaration.typeIsArray || tokens[at + 1]?.text === '[';
    const message = faultOf(name.text, declaration.type + (isArray ? '[]' : ''), builtIns);
    const range = rangeOf(name, name);
    return message ? [{ range, message, severity: DiagnosticSeverity.Warning, source: SOURCE }] : [];
  });
}
