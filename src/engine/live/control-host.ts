import { placeOf, uniformAddress } from '../../control/address.ts';
import { sourceOf } from '../../control/bindings/binding.ts';
import type { ControlHost, Feedback, TreeLeaf } from '../../control/input.ts';
import type { ControlOptions } from '../../control/inputs.ts';
import { MAX_VALUES } from '../../control/limits.ts';
import { PARAMS } from '../../control/params.ts';
import { rangeOf } from '../../control/state/typing.ts';
import type { LiveOptions } from '../settings.ts';
import { choicesAt, stateAt } from '../show/bindings/target.ts';
import type { UserUniform } from '../show/inputs.ts';
import type { Show } from '../show/show.ts';
import type { LiveShow } from './live-show.ts';

/** However large the show, listing it takes no more than this share of the engine's time. */
const MAX_BUSY = 0.05;
const TYPES = { switch: 'T', number: 'f', numbers: 'f', word: 's', name: 's' };

function paramLeaf(show: Show, address: string): TreeLeaf[] {
  const place = placeOf(address);
  if (!place) return [];
  const { help, args, initial } = place.param;
  const [first] = Object.values(args);
  if (!first || (first.optional && first.type !== 'switch')) return [{ address, help, types: 'I' }];
  const { type, min, max } = first;
  const choices = choicesAt(show, place);
  const value = initial !== undefined || choices ? (stateAt(show, place) ?? '') : undefined;
  // `scale` may be a word, and is then left unsaid.
  const isSaid = value !== undefined && (type !== 'number' || typeof value === 'number');
  const range = min === undefined || max === undefined ? undefined : { min, max };
  return [{ address, help, types: TYPES[type], value: isSaid ? [value].flat() : undefined, range, choices }];
}

function uniformLeaf(show: Show, layer: string, found: UserUniform): TreeLeaf {
  const { uniform, spec } = found;
  const named = { address: uniformAddress(layer, uniform.name), help: spec.label ?? uniform.name };
  if (spec.widget === 'event') return { ...named, types: 'I' };
  const numbers = show.params.ofUniform(layer, found).slice(0, MAX_VALUES);
  if (uniform.scalar === 'bool')
    return { ...named, types: 'T'.repeat(numbers.length), value: numbers.map(Boolean) };
  return {
    ...named,
    types: (uniform.scalar === 'float' ? 'f' : 'i').repeat(numbers.length),
    value: numbers,
    range: rangeOf(uniform, spec),
    choices: spec.choices?.map(({ value }) => value),
  };
}

export function leavesOf(show: Show): TreeLeaf[] {
  const top = Object.keys(PARAMS).flatMap((address) => paramLeaf(show, address));
  const layers = show
    .listedLayers()
    .flatMap(({ key }) => [
      ...show.params
        .settings(key)
        .flatMap(({ address, uniform }) => (uniform ? [] : paramLeaf(show, address))),
      ...show.uniformsOf(key).map((found) => uniformLeaf(show, key, found)),
    ]);
  return [...top, ...layers];
}

/** The flags without which some of the show's bindings can't be heard. */
export function missingFlags(
  show: Show,
  { controls, audio }: Pick<LiveOptions, 'controls' | 'audio'>,
): string[] {
  const { midi, oscPort }: ControlOptions = controls;
  const flags = {
    cc: !midi && '--midi',
    note: !midi && '--midi',
    osc: oscPort === undefined && '--osc PORT',
    audio: !audio && '--audio',
    lfo: false,
  } as const;
  return [...new Set(show.bindings.all.flatMap(({ from }) => flags[sourceOf(from)?.kind ?? 'lfo'] || []))];
}

/** The live show as the protocols that answer see it. */
export class LiveControlHost implements ControlHost {
  onMeters?: ControlHost['onMeters'];
  private listed?: { leaves: TreeLeaf[]; state: unknown[]; until: number };

  constructor(private readonly live: LiveShow) {
    const { inputs } = live.show;
    inputs.onMeters = () => this.onMeters?.(inputs.meters);
  }

  clock(): number {
    return this.live.clock();
  }

  feedback(): Feedback[] {
    return this.live.show.bindings.feedback();
  }

  tree(): TreeLeaf[] {
    const { listed } = this;
    const { show } = this.live;
    const start = performance.now();
    if (listed && start < listed.until) return listed.leaves;
    const state = [
      ...[show.params.revision, show.document, show.deck.current, show.deck.cued, show.presets.current],
      ...show.listedLayers().map(({ key }) => show.versions.newest(key)),
    ];
    if (listed && state.every((part, index) => part === listed.state[index])) return listed.leaves;
    const leaves = leavesOf(show);
    // A pause of the whole process must not count as work.
    this.listed = {
      leaves,
      state,
      until: start + Math.min(performance.now() - start, leaves.length * 0.01) / MAX_BUSY,
    };
    return leaves;
  }

  shareTempo(share: (bpm: number, beat?: number) => void): void {
    this.live.show.inputs.beatClock.shareWith(share, this.clock());
  }
}
