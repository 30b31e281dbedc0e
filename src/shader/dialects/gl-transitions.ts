import { trailingComment } from '../annotations.ts';
import { Edits } from '../glsl/edits.ts';
import { globalsWith, outlineOf, type Variable } from '../glsl/outline.ts';
import type { Token } from '../glsl/tokens.ts';
import {
  type Dialect,
  expects,
  type HostUniform,
  type LayerPlan,
  LINEAR_CLAMP,
  named,
  PASS_SIZE,
  type Sketch,
  sampler2D,
  uniformNames,
  WEBGL_DEFINES,
} from './dialect.ts';
import { defaultNote, stock } from './pictures.ts';

/** Files may have a `startImage` or a `resolution` of their own. */
const PRELUDE = `uniform sampler2D glisten_from, glisten_to;
uniform vec2 glisten_pixels;
float ratio = glisten_pixels.x / glisten_pixels.y;
vec4 getFromColor(vec2 uv) { return textureLod(glisten_from, uv, 0.0); }
vec4 getToColor(vec2 uv) { return textureLod(glisten_to, uv, 0.0); }
`;
const MAIN = 'COLOUR = transition(vec2(gl_FragCoord) / glisten_pixels);';
const DEFAULT = /^\s*=\s*((?:[biu]?vec[234]\s*\([-+\w\s.,]*\))|true|false|[-+]?[\d.]+(?:e[-+]?\d+)?)/;

/** A default stands in a comment after the name, as in `uniform float strength; // = 0.4`. */
function defaultOf(variable: Variable, tokens: Token[]): string | undefined {
  const { type } = variable.declaration;
  const value = DEFAULT.exec(trailingComment(variable, tokens))?.[1];
  return value && variable.assignment === undefined && !type.startsWith('sampler')
    ? `${type}(${value})`
    : undefined;
}

function withDefaults(tokens: Token[]): Token[] {
  const edits = new Edits(tokens);
  for (const variable of globalsWith(outlineOf(tokens), 'uniform')) {
    const value = defaultOf(variable, tokens);
    if (value) edits.insertBefore(variable.end, `= ${value}`);
  }
  return edits.apply();
}

/** The transitions of gl-transitions.com. They read the textures `startImage` and `endImage`, and `progress`. */
export const glTransitions: Dialect = {
  name: 'gl-transitions',

  recognises(sketch: Sketch): boolean {
    const { functions } = sketch.outline;
    const isExpected = (name: string): boolean => expects(sketch, name) && !functions.has(name);
    return (
      functions.has('transition') &&
      !functions.has('main') &&
      ['getFromColor', 'getToColor', 'progress'].some(isExpected)
    );
  },

  plan(sketch: Sketch): LayerPlan {
    const { file, sources } = sketch;
    const notes: string[] = [];
    const uniforms = new Map<string, HostUniform>([
      ['glisten_from', sampler2D(named('startImage'), LINEAR_CLAMP)],
      ['glisten_to', sampler2D(named('endImage'), LINEAR_CLAMP)],
      ['glisten_pixels', { type: 'vec2', binding: PASS_SIZE }],
      ['progress', { type: 'float', binding: { kind: 'input' } }],
    ]);
    for (const name of uniformNames(sketch, 'sampler2D')) {
      if (sources.context.textureNames.includes(name)) continue;
      uniforms.set(name, sampler2D(stock('clouds').texture));
      notes.push(defaultNote(name, stock('clouds')));
    }
    // A file's own `time` or `level` is a setting like its others.
    const specs = Object.fromEntries(uniformNames(sketch).map((name) => [name, { own: true }]));
    return {
      passes: [
        {
          fragment: {
            files: [file],
            defines: WEBGL_DEFINES,
            prelude: PRELUDE,
            main: MAIN,
            rewrite: withDefaults,
          },
          uniforms,
        },
      ],
      specs: { ...specs, progress: { own: true, range: { min: 0, max: 1 } } },
      notes,
    };
  },
};
