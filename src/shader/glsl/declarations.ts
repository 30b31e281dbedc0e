import { Edits } from './edits.ts';
import { type Declaration, globalsWith, outlineOf } from './outline.ts';
import { spell, type Token } from './tokens.ts';

export type StageKind = 'vertex' | 'fragment';

/** Removes the names that an earlier declaration has. A library and its user may both declare `time`. */
function dropRepeats(edits: Edits, declaration: Declaration, seen: Set<string>): void {
  const { type, declarators, start, end } = declaration;
  const kept = declarators.filter(({ name }) => !seen.has(`${type} ${name.text}`));
  const last = kept.at(-1);
  if (!last) edits.remove(start, end);
  else {
    for (const dropped of declarators.filter((declarator) => !kept.includes(declarator))) {
      if (dropped.at < last.at) edits.remove(dropped.at, dropped.end);
      else edits.remove(dropped.at - 1, dropped.end - 1);
    }
  }
  for (const { name } of kept) seen.add(`${type} ${name.text}`);
}

/** Updates `varying` and `attribute`, and takes a repeated uniform once. */
export function moderniseDeclarations(tokens: Token[], kind: StageKind): Token[] {
  const edits = new Edits(tokens);
  const direction = kind === 'vertex' ? 'out' : 'in';
  const variables = globalsWith(outlineOf(tokens), 'uniform', 'attribute', 'varying', 'in', direction);
  const seen = new Set<string>();
  for (const declaration of new Set(variables.map((variable) => variable.declaration))) {
    const { start, typeAt, type, qualifiers, declarators } = declaration;
    if (qualifiers.includes('varying') || qualifiers.includes(direction)) {
      // Stages are matched by name, so a location or `invariant` on one side would only get in the way.
      edits.remove(start, typeAt - 1);
      edits.replace(start, qualifiers.includes('flat') ? `flat ${direction}` : direction);
    } else if (kind === 'vertex' && !qualifiers.includes('uniform')) {
      // There are no vertex buffers, so an attribute is a plain variable. VEDA's one counts the vertices.
      edits.remove(start, typeAt - 1);
      const counter = declarators.find(({ name }) => name.text === 'vertexId');
      if (counter) edits.insertBefore(counter.end, `= ${type}(gl_VertexID)`);
    }
    if (!isInDoubt(tokens, start)) dropRepeats(edits, declaration, seen);
  }
  return edits.apply();
}

/** Whether a token stands under a condition that only the driver can decide. */
function isInDoubt(tokens: Token[], at: number): boolean {
  const open: boolean[] = [];
  for (let index = 0; index < at; index++) {
    const { text, parts } = tokens[index] as Token;
    if (!parts) continue;
    const undecided = parts.some(({ kind }) => kind === 'word');
    if (text.startsWith('if')) open.push(undecided);
    else if (text === 'elif') open.push(open.pop() || undecided);
    else if (text === 'endif') open.pop();
  }
  return open.includes(true);
}

/** `gl_FragData[0]` is `gl_FragColor`. */
export function withoutFragData(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  tokens.forEach(({ text }, at) => {
    if (text !== 'gl_FragData' || spell(tokens.slice(at + 1, at + 4)).replaceAll(' ', '') !== '[0]') return;
    edits.replace(at, 'gl_FragColor');
    edits.remove(at + 1, at + 3);
  });
  return edits.apply();
}
