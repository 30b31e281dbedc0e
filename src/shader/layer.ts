import { type Binding, type DriverLog, type Pass, RENAMED } from '../protocol/program.ts';
import { parseAnnotation, trailingComment } from './annotations.ts';
import { SourceError } from './diagnostics.ts';
import {
  type HostUniform,
  type LayerPlan,
  PASS_SIZE,
  type PassPlan,
  type StagePlan,
} from './dialects/dialect.ts';
import { DIALECTS } from './dialects/index.ts';
import { explainLog } from './explain.ts';
import { type Listing, listingOf } from './glsl/listing.ts';
import { globalsWith } from './glsl/outline.ts';
import type { Sources } from './sources.ts';
import { buildStage, type Stage } from './stage.ts';
import type { Diagnostic, LayerSource } from './types.ts';
import { coveringVertexShader, SIZE_UNIFORM } from './varyings.ts';

type Described = Pick<LayerSource, 'signals' | 'specs'>;

interface BuiltPass {
  pass: Pass;
  explain(failure: DriverLog): Diagnostic[];
}

/** Hosts share names, so a declared type must be of the host's kind: a number, a vector or the same sampler. */
function fits(declared: string, { type }: HostUniform): boolean {
  const kind = (name: string): string =>
    name
      .replace(/\[.*/, '')
      .replace(/^(float|u?int|bool)$/, 'number')
      .replace(/^[iu]?vec\d$/, 'vector');
  return kind(declared) === kind(type);
}

/** Finds what fills each uniform of a stage: signals and specs go into `layer`, and bindings are returned. */
function bindUniforms(stage: Stage, plan: PassPlan, sources: Sources, layer: Described): [string, Binding][] {
  const bindings: [string, Binding][] = [];
  const bind = (name: string, host: HostUniform | undefined): void => {
    if (host?.signal) layer.signals[name] = host.signal;
    else if (host?.binding) bindings.push([name, host.binding]);
  };

  const undeclared = new Map(plan.uniforms);
  for (const variable of globalsWith(stage.outline, 'uniform')) {
    const { type } = variable.declaration;
    const name = variable.name.text.replace(RENAMED, '');
    undeclared.delete(name);
    const given = sources.context.textureNames.includes(name);
    const tables = [plan.uniforms, ...(given ? [] : DIALECTS.map(({ shared }) => shared))];
    bind(
      name,
      tables.map((table) => table?.get(name)).find((host) => host && fits(type, host)),
    );
    const spec = parseAnnotation(trailingComment(variable, stage.body));
    if (spec && !/sampler|image/.test(type)) layer.specs[name] = { ...layer.specs[name], ...spec };
  }
  for (const [name, host] of undeclared) bind(name, host);
  return bindings;
}

/** `stages` holds those already built: ISF runs one shader for all its passes. */
function buildPass(
  plan: PassPlan,
  sources: Sources,
  layer: Described,
  stages: Map<StagePlan, Stage>,
): BuiltPass {
  const fragment = stages.get(plan.fragment) ?? buildStage('fragment', plan.fragment, plan.uniforms, sources);
  const vertex = plan.vertex && buildStage('vertex', plan.vertex, plan.uniforms, sources, fragment.varyings);
  stages.set(plan.fragment, fragment);
  const listings: Record<'vertex' | 'fragment', Listing> = {
    fragment: listingOf(fragment.tokens),
    vertex: listingOf(vertex?.tokens ?? coveringVertexShader(fragment.varyings, sources.context.glslVersion)),
  };
  const bindings = Object.fromEntries([
    [SIZE_UNIFORM, PASS_SIZE],
    ...(vertex ? [fragment, vertex] : [fragment]).flatMap((stage) =>
      bindUniforms(stage, plan, sources, layer),
    ),
  ]);
  const { geometry, target } = plan;
  return {
    pass: { vertex: listings.vertex.text, fragment: listings.fragment.text, geometry, target, bindings },
    explain({ stage, log }: DriverLog): Diagnostic[] {
      const inVertex = stage === 'vertex';
      const file = ((inVertex && plan.vertex) || plan.fragment).files.at(-1)?.name ?? '';
      return explainLog(log, inVertex ? listings.vertex : listings.fragment, file);
    },
  };
}

/** Carries out a dialect's plan. Throws a SourceError. */
export function buildLayer(dialect: string, plan: LayerPlan, sources: Sources): LayerSource {
  // Authors choose the keys, and `constructor` is a fair name for a uniform.
  const layer: Described = {
    signals: Object.create(null),
    specs: Object.assign(Object.create(null), plan.specs),
  };
  const stages = new Map<StagePlan, Stage>();
  const built = plan.passes.map((pass) => buildPass(pass, sources, layer, stages));
  const explain = (failure: DriverLog): Diagnostic[] => built[failure.pass]?.explain(failure) ?? [];
  return {
    dialect,
    program: { passes: built.map(({ pass }) => pass), buffers: plan.buffers ?? {} },
    ...layer,
    notes: plan.notes ?? [],
    explain,
    retry(failure: DriverLog): LayerSource | undefined {
      const other = plan.retry?.(explain(failure));
      try {
        return other && buildLayer(dialect, other, sources);
      } catch (error) {
        // A second reading that is at fault itself leaves the first one's errors standing.
        if (error instanceof SourceError) return undefined;
        throw error;
      }
    },
  };
}
