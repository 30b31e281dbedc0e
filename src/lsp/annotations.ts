import type { Position } from 'vscode-languageserver';
import { globalsWith, outlineOf } from '../shader/glsl/outline.ts';
import type { Comment, SourceFile } from '../shader/glsl/tokens.ts';
import type { UniformSpec } from '../shader/types.ts';

/** The terms of a uniform's trailing comment, each with an example. */
export const TERMS: Record<string, string> = {
  '0..1': 'The range of its knob, and of its slider on the panel.',
  cc21: 'Follows this MIDI controller. A vector also takes the controllers after it.',
  smooth: 'Glides to a new value in 0.1 s, or in the time given: `smooth 0.5`, `smooth 80ms`.',
  event: 'Is 1 for one frame after a message or a button press, and otherwise 0.',
  toggle: 'A switch on the panel.',
  colour: 'A colour picker on the panel.',
};

export function commentAt({ comments }: SourceFile, { line, character }: Position): Comment | undefined {
  return comments.find((comment) => {
    const lines = `//${comment.text}`.split('\n');
    const row = line - (comment.line - 1);
    const column = character - (row === 0 ? comment.column - 1 : 0);
    if (row < 0 || row >= lines.length || (row === 0 && column < 2)) return false;
    return !comment.block || row < lines.length - 1 || column <= (lines[row]?.length ?? 0);
  });
}

export function followsUniform({ tokens }: SourceFile, { line, column }: Comment): boolean {
  return globalsWith(outlineOf(tokens), 'uniform').some(
    ({ name }) => name.line === line && name.column < column,
  );
}

/** What Glisten has understood of an annotation, as a Markdown list. */
export function describeSpec({ range, cc, smooth, widget }: UniformSpec): string {
  return [
    range && `\`${range.min}..${range.max}\`: ${TERMS['0..1']}`,
    cc !== undefined && `\`cc${cc}\`: ${TERMS.cc21}`,
    smooth !== undefined && `\`smooth\`: Glides to a new value in ${smooth} s.`,
    widget && `\`${widget}\`: ${TERMS[widget] ?? ''}`,
  ]
    .flatMap((line) => (line ? `- ${line}` : []))
    .join('\n');
}
