import { messageOf } from '../errors.ts';
import { errorIn, SourceError } from './diagnostics.ts';
import type { Sketch } from './dialects/dialect.ts';
import { glslr } from './dialects/glslr.ts';
import { DIALECTS } from './dialects/index.ts';
import { planBundle, shadertoy } from './dialects/shadertoy.ts';
import { outlineOf } from './glsl/outline.ts';
import { buildLayer } from './layer.ts';
import { preprocess } from './preprocess.ts';
import { Sources } from './sources.ts';
import type { Prepared, SourceContext } from './types.ts';

/** Reads the layer that the user called `path` and makes a program of it. Never throws. */
export function prepareLayer(path: string, context: SourceContext): Prepared {
  const sources = new Sources(context);
  let dialect = glslr;
  try {
    const file = sources.open(path);
    if (!file && !sources.list(path)) throw errorIn(path, 'no such file');
    if (!file || /\.json$/i.test(path)) {
      dialect = shadertoy;
      return { ok: true, source: buildLayer(dialect.name, planBundle(path, sources), sources) };
    }
    const unit = preprocess([file], {}, sources);
    const sketch: Sketch = { file, unit, outline: outlineOf(unit.tokens), sources };
    dialect = DIALECTS.find((candidate) => candidate.recognises(sketch)) ?? glslr;
    return { ok: true, source: buildLayer(dialect.name, dialect.plan(sketch), sources) };
  } catch (error) {
    const { diagnostic } = error instanceof SourceError ? error : errorIn(path, messageOf(error));
    return { ok: false, dialect: dialect.name, errors: [diagnostic] };
  }
}
