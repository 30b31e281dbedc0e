import type { LayeredRef } from '../../../protocol/program.ts';
import { spell, type Token } from '../../glsl/tokens.ts';
import type { Diagnostic } from '../../types.ts';

/** What the driver's errors have shown of a pass's channels, by name. */
export type Shapes = ReadonlyMap<string, LayeredRef['kind'] | 'flat'>;

const LOOKUP_FAULT =
  /^(?=.*(match|overload))(?=.*(texture|texel|sampler))(?!.*sampler2D, *(float|int|.?vec[24]))/i;
const FLAT_LOOKUP = /sampler(Cube|3D), *.?vec2/;
const VOLUME_WORDS = /noise|hash|fbm|\b32\b|\bivec3\b|sampler3D|texelFetch/i;

/** The channels that tokens name, in order, seeing through macros. */
function channelsIn(run: Token[], macros: Map<string, Token[]>): string[] {
  return run.flatMap(({ text }) => {
    const body = macros.get(text);
    macros.delete(text);
    return body ? channelsIn(body, macros) : /^iChannel\d$/.test(text) ? text : [];
  });
}

/**
 * Only the site knows which channels are cube maps or volumes, so a bare shader shows it by the lookups
 * that the driver refuses. Undefined where the errors teach nothing new.
 */
export function learnShapes(known: Shapes, errors: Diagnostic[], tokens: Token[]): Shapes | undefined {
  const shapes = new Map(known);
  const definitions = tokens.flatMap(({ text, parts: [name, ...body] = [] }): [string, Token[]][] =>
    text === 'define' && name ? [[name.text, body]] : [],
  );
  for (const { file, line, column, message } of errors.filter((error) => LOOKUP_FAULT.test(error.message))) {
    const at = tokens.findIndex(
      (token) => token.file?.name === file && token.line === line && token.column >= column,
    );
    if (at < 0) continue;
    const end = tokens.findIndex((token, index) => index > at && token.text === ';');
    const before = tokens.slice(0, at).filter((token) => token.file?.name === file && token.line === line);
    const statement = [...tokens.slice(at, end), ...before];
    const named = channelsIn(statement, new Map(definitions));
    if (FLAT_LOOKUP.test(message)) {
      const mistaken = named.find((name) => (known.get(name) ?? 'flat') !== 'flat');
      if (mistaken) shapes.set(mistaken, 'flat');
    } else {
      const name = named.find((each) => !known.has(each));
      const takesVolumes = tokens.some(({ text }) => text === 'sampler3D') && !/texture/.test(message);
      if (name) shapes.set(name, takesVolumes || VOLUME_WORDS.test(spell(statement)) ? 'volume' : 'cube');
    }
  }
  return [...shapes].some(([name, shape]) => known.get(name) !== shape) ? shapes : undefined;
}
