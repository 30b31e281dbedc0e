import type { Variable } from './glsl/outline.ts';
import type { Token } from './glsl/tokens.ts';
import type { UniformSpec } from './types.ts';

const DEFAULT_SMOOTH_SECONDS = 0.1;
const LAST_CONTROLLER = 127;
const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+|\.(?=\.\.|[^.]|$))?|\.\d+)(?:e[-+]?\d+)?`;
const TERM = new RegExp(
  String.raw`(?<![\w.])(?:(?<min>${NUMBER}) ?\.\.\.? ?(?<max>${NUMBER})|cc ?(?<cc>\d+)|` +
    String.raw`(?<smooth>smooth)(?:[ =](?<time>${NUMBER})(?! ?\.\.)(?<unit> ?ms|s)?)?|` +
    String.raw`(?<widget>colou?r|toggle|event))(?!\w|\.\d)`,
  'gi',
);

/**
 * Reads `0..4 cc21 smooth 0.2`, in any order. A range or a controller counts anywhere in the comment.
 * `smooth`, `colour`, `toggle` and `event` are also plain English, so they count only next to other terms or
 * set off by punctuation: "time of the last event" describes no event.
 */
export function parseAnnotation(comment: string): UniformSpec | undefined {
  const spec: UniformSpec = {};
  for (const clause of comment.replace(/\s+/g, ' ').split(/[,;:()[\]|]|\s-+\s|\/\//)) {
    let end = 0;
    let inProse = false;
    const terms = [...clause.matchAll(TERM)];
    for (const [index, term] of terms.entries()) {
      const { min, max, cc, smooth, time, unit, widget } = term.groups ?? {};
      if (clause.slice(end, term.index).trim()) inProse = true;
      end = term.index + term[0].length;
      if (index === 0 && clause.slice(end, terms[1]?.index).trim()) inProse = true;
      if (min !== undefined || cc !== undefined || time !== undefined) inProse = false;
      if (Number.isFinite(Number(max) - Number(min)) && Number(min) !== Number(max)) {
        spec.range ??= { min: Number(min), max: Number(max) };
      }
      if (Number(cc) <= LAST_CONTROLLER) spec.cc ??= Number(cc);
      if (smooth && !inProse) spec.smooth = smoothSeconds(time, unit);
      if (widget && !inProse) {
        spec.widget = widget.toLowerCase().replace('color', 'colour') as UniformSpec['widget'];
      }
    }
  }
  return Object.keys(spec).length > 0 ? spec : undefined;
}

function smoothSeconds(time: string | undefined, unit: string | undefined): number {
  const seconds = Number(time) / (unit?.trim().toLowerCase() === 'ms' ? 1000 : 1);
  return Number.isFinite(seconds) && seconds >= 0 ? seconds : DEFAULT_SMOOTH_SECONDS;
}

/** The comment after a variable: on the line of its name, or else on the line where its value ends. */
export function trailingComment({ name, end }: Variable, tokens: Token[]): string {
  const last = tokens[end] ?? name;
  const comment = name.file?.comments.find(
    ({ line, column }) =>
      (line === name.line && column > name.column) || (line === last.line && line > name.line),
  );
  return comment?.text ?? '';
}
