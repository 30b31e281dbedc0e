import { outlineOf } from './glsl/outline.ts';
import { renameWords, type SourceFile, spell, type Token } from './glsl/tokens.ts';

/** `#pragma glslify: name = require(path, theirs = ours)`, or `import(path)`, which has no name. */
export interface Requirement {
  name?: string;
  path: string;
  substitutes: Map<string, string>;
}

const REQUIREMENT = /^glslify ?: ?(?:(\w+) ?= ?require|import) ?\((.*)\)/;
const EXPORT = /^glslify ?: ?export ?\( ?(\w+)/;

export function requirementOf({ text, parts = [] }: Token): Requirement | undefined {
  const [, name, list] = (text === 'pragma' && REQUIREMENT.exec(spell(parts))) || [];
  if (list === undefined) return undefined;
  const [path = '', ...pairs] = list.split(',');
  const substitutes = pairs.map((pair): [string, string] => {
    const [theirs = '', ours = theirs] = pair.split('=').map((word) => word.trim());
    return [theirs, ours];
  });
  return { name, path: path.trim().replace(/^["']|["']$/g, ''), substitutes: new Map(substitutes) };
}

/** A module with `suffix` on each name that it defines, since two modules may have helpers of one name. */
export function scopedModule(
  file: SourceFile,
  { substitutes }: Requirement,
  suffix: string,
): { tokens: Token[]; exported?: string } {
  const { functions, globals } = outlineOf(file.tokens);
  const own = globals.filter(({ declaration }) => declaration.qualifiers.every((word) => word === 'const'));
  const names = new Set([...functions, ...own.map(({ name }) => name.text)]);
  const rename = (word: string): string | undefined =>
    substitutes.get(word) ?? (names.has(word) ? word + suffix : undefined);
  const tokens = file.tokens.flatMap((token, at) =>
    token.text === 'pragma' || file.tokens[at - 1]?.text === '.' ? token : renameWords([token], rename),
  );
  const exported = file.tokens.map(({ parts = [] }) => EXPORT.exec(spell(parts))?.[1]).find(Boolean);
  return { tokens, exported: exported && (rename(exported) ?? exported) };
}
