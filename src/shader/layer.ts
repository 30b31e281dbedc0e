import { isDeepStrictEqual } from 'node:util';
import { type DriverLog, type Pass, RENAMED, type UniformBinding } from '../protocol/program.ts';
import { parseAnnotation, trailingComment } from './annotations.ts';
import { checkBuffers } from './buffer-limits.ts';
import { SourceError } from './diagnostics.ts';
import {
  type HostUniform,
  LAYERED_KINDS,
  type LayerPlan,
  PASS_SIZE,
  type PassPlan,
  type StagePlan,
} from './dialects/dialect.ts';
import { DIALECTS } from './dialects/index.ts';
import { defaultLayered } from './dialects/pictures.ts';
import { explainLog } from './explain.ts';
import { type Listing, listingOf } from './glsl/listing.ts';
import { globalsWith } from './glsl/outline.ts';
import type { Sources } from './sources.ts';
import { buildStage, type ShaderStage } from './stage.ts';
import type { Diagnostic, LayerSource } from './types.ts';
import { coveringVertexShader, SIZE_UNIFORM } from './varyings.ts';

type Described = Pick<LayerSource, 'signals' | 'specs' | 'notes'>;

const AS_WRITTEN = 'it compiles only as written, so a variable with no initialiser may not start at zero.';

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
function bindUniforms(
  stage: ShaderStage,
  plan: PassPlan,
  sources: Sources,
  layer: Described,
): [string, UniformBinding][] {
  const bindings: [string, UniformBinding][] = [];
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
    const offered = tables.map((table) => table?.get(name)).find((host) => host && fits(type, host));
    const kind = LAYERED_KINDS.get(type);
    const isRead =
      kind &&
      stage.body.some(
        (token) => token !== variable.name && (token.parts ?? [token]).some(({ text }) => text === name),
      );
    bind(name, offered ?? (kind && isRead ? defaultLayered(kind, name, sources, layer.notes) : undefined));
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
  stages: Map<StagePlan, ShaderStage>,
  lenient: boolean,
): BuiltPass {
  const fragment =
    stages.get(plan.fragment) ?? buildStage('fragment', plan.fragment, plan.uniforms, sources, lenient);
  const vertex =
    plan.vertex && buildStage('vertex', plan.vertex, plan.uniforms, sources, lenient, fragment.varyings);
  stages.set(plan.fragment, fragment);
  const listings: Record<'vertex' | 'fragment', Listing> = {
    fragment: listingOf(fragment.tokens),
    vertex: listingOf(vertex?.tokens ?? coveringVertexShader(fragment, sources.context.glslVersion)),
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

/**
 * The same layer without the leniencies, in case one of them has broken valid GLSL. If that fails too,
 * the fault is the author's, and `errors` describe it better.
 */
function asWritten(
  first: LayerSource,
  plan: LayerPlan,
  sources: Sources,
  errors: Diagnostic[],
): LayerSource | undefined {
  const plain = buildLayer(first.dialect, plan, sources, false);
  if (isDeepStrictEqual(plain.program.passes, first.program.passes)) return undefined;
  return { ...plain, notes: [...plain.notes, AS_WRITTEN], explain: () => errors, retry: undefined };
}

/** Carries out a dialect's plan. Throws a SourceError. */
export function buildLayer(dialect: string, plan: LayerPlan, sources: Sources, lenient = true): LayerSource {
  // Authors choose the keys, and `constructor` is a fair name for a uniform.
  const layer: Described = {
    signals: Object.create(null),
    specs: Object.assign(Object.create(null), plan.specs),
    notes: [...(plan.notes ?? []), ...checkBuffers(plan)],
  };
  const stages = new Map<StagePlan, ShaderStage>();
  const built = plan.passes.map((pass) => buildPass(pass, sources, layer, stages, lenient));
  const explain = (failure: DriverLog): Diagnostic[] => built[failure.pass]?.explain(failure) ?? [];
  const source: LayerSource = {
    dialect,
    program: { passes: built.map(({ pass }) => pass), buffers: plan.buffers ?? {} },
    ...layer,
    notes: [...new Set(layer.notes)],
    explain,
    retry(failure: DriverLog): LayerSource | undefined {
      const errors = explain(failure);
      try {
        const other = plan.retry?.(errors);
        return other ? buildLayer(dialect, other, sources) : asWritten(source, plan, sources, errors);
      } catch (error) {
        // A second reading that is at fault itself leaves the first one's errors standing.
        if (error instanceof SourceError) return undefined;
        throw error;
      }
    },
  };
  return source;
}
