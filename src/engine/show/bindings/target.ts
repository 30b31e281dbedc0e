// Whatever a binding can lead to, seen as numbers within a range.
import { lastPartOf, type Place, uniformAddress } from '../../../control/address.ts';
import { type Binding, destinationOf } from '../../../control/bindings/binding.ts';
import { readCommand, valueIn } from '../../../control/commands.ts';
import { splitElement } from '../../../control/names.ts';
import { clamp } from '../../../control/numbers.ts';
import type { Command, Value } from '../../../control/params.ts';
import { rangeOf } from '../../../control/state/typing.ts';
import { initialOf } from '../../../control/state.ts';
import { suggest } from '../../../nearest.ts';
import type { UserUniform } from '../inputs.ts';
import type { Show } from '../show.ts';

export interface BindingTarget {
  /** The same for all that lead to the same numbers. */
  key: string;
  /** A `trigger` acts whenever it is written. A `list` counts its entries from 1. */
  kind: 'trigger' | 'switch' | 'list' | 'whole' | 'number';
  /** How many numbers it takes. */
  size: number;
  range(): [number, number];
  /** As it was set. A trigger gives 1 while what it does is so, and nothing if that can't be told. */
  read(): number[] | undefined;
  write(values: number[], clock: number): void;
  /** Only what holds a value has these. `modulate` lasts for one frame. */
  held?: { since(): number | undefined; modulate(values: number[]): void };
}

const UNIT = (): [number, number] => [0, 1];

/** The names that an address takes, where those change as the show does. */
const LISTS: Record<string, (show: Show) => string[]> = {
  scene: ({ deck }) => deck.scenes.map(({ name }) => name),
  preview: ({ deck }) => deck.scenes.map(({ name }) => name),
  preset: ({ presets }) => [...presets.all.keys()],
  transition: (show) => show.transitionNames(),
};

/** Where the actions that lead to a state have led. */
const STATES: Record<string, (show: Show) => Value | undefined> = {
  scene: ({ deck }) => deck.cued ?? deck.current?.name,
  preview: ({ hold }) => hold.previewed?.name,
  preset: ({ presets }) => presets.current,
  bpm: ({ inputs }) => inputs.meters.bpm?.[0],
  time: (show) => show.clock + show.frames.timeOffset,
};

/** The value at an address, or the state that its action has led to. */
export function stateAt(show: Show, place: Place): Value | undefined {
  return STATES[place.address]?.(show) ?? show.params.read(place);
}

/** The words that an address takes, if it takes one of a list. */
export function choicesAt(show: Show, { address, param }: Place): readonly string[] | undefined {
  const [first] = Object.values(param.args);
  return LISTS[address]?.(show) ?? (first?.type === 'word' && !first.optional ? first.words : undefined);
}

function triggerTarget(show: Show, place: Place, command: Command): BindingTarget {
  const given = valueIn(command, place);
  const hasState = given !== undefined && (place.address in STATES || place.param.initial !== undefined);
  const isSo = (): boolean => {
    const wanted = typeof given === 'number' ? (choicesAt(show, place)?.[given - 1] ?? given) : given;
    return String(stateAt(show, place)).toLowerCase() === String(wanted).toLowerCase();
  };
  return {
    ...{ key: JSON.stringify(command), kind: 'trigger', size: 1, range: UNIT },
    read: () => (hasState ? [Number(isSo())] : undefined),
    write: (_values, clock) => show.obey(command, clock),
  };
}

function paramTarget(show: Show, place: Place): BindingTarget {
  const { address, param } = place;
  const [first] = Object.entries(param.args);
  if (!first || (first[1].optional && first[1].type !== 'switch'))
    return triggerTarget(show, place, { name: address });
  const [field, { type, min, max }] = first;
  const kind = type === 'switch' || type === 'number' ? type : 'list';
  const choices = (): readonly string[] => choicesAt(show, place) ?? [];
  const toValue = ([number = 0]: number[]): Value | undefined => {
    if (kind === 'list') return choices()[number - 1];
    return kind === 'switch' ? number >= 0.5 : clamp(number, min ?? number, max ?? number);
  };
  const own: [number, number] = [min ?? 0, max ?? 1];
  const held: BindingTarget['held'] = {
    since: () => show.params.since(address),
    modulate: (values) => show.params.modulated.set(address, toValue(values)),
  };
  return {
    key: address,
    kind,
    size: 1,
    range: () => (kind === 'list' ? [1, choices().length] : own),
    read() {
      const value = stateAt(show, place);
      const number = kind === 'list' ? choices().indexOf(String(value)) + 1 : Number(value);
      return Number.isNaN(number) ? undefined : [number];
    },
    write(values, clock) {
      const value = toValue(values);
      if (value !== undefined) show.obey({ name: address, [field]: value }, clock);
    },
    // What is live only does more than hold a value, so it must be told of each change.
    held: param.initial === undefined || param.liveOnly ? undefined : held,
  };
}

/** As in GLSL, an index picks an element of an array, or a component of a vector. */
function uniformTarget(show: Show, place: Place, found: UserUniform, binding: Binding): BindingTarget {
  const { uniform, spec } = found;
  const { layer = '', address, uniform: written = '' } = place;
  const { inputs } = show;
  const total = uniform.components * uniform.length;
  const size = written === uniform.name ? total : uniform.length > 1 ? uniform.components : 1;
  const start = splitElement(written).element * size;
  const choices = binding.range || total > 1 ? [] : (spec.choices ?? []);
  const { min, max } = rangeOf(uniform, spec);
  const isSwitch = uniform.scalar === 'bool' || spec.widget === 'toggle';
  const plain = uniform.scalar === 'float' ? 'number' : 'whole';
  const kind =
    spec.widget === 'event' ? 'trigger' : choices.length > 0 ? 'list' : isSwitch ? 'switch' : plain;
  const own: [number, number] = kind === 'list' ? [1, choices.length] : [min, max];
  const modulate = inputs.modulatorOf(layer, uniform.name, start);
  const setting = () => inputs.controls.setting(uniform, spec, layer);
  const whole = (): number[] => setting()?.value ?? initialOf(uniform, spec);
  const toValues = (values: number[]): number[] =>
    kind === 'list' ? values.map((entry) => choices[entry - 1]?.value ?? 0) : values;
  return {
    key: address,
    kind,
    size,
    range: () => own,
    read() {
      const values = whole().slice(start, start + size);
      if (kind === 'list') return [choices.findIndex(({ value }) => value === values[0]) + 1];
      return kind === 'trigger' ? undefined : values;
    },
    write(values, clock) {
      const all = whole().toSpliced(start, size, ...toValues(values));
      show.obey({ name: uniformAddress(layer, uniform.name), values: all }, clock);
    },
    held: {
      since: () => setting()?.since,
      modulate: (values) => modulate(toValues(values)),
    },
  };
}

/** Text says what the show lacks for it. Undefined is for a layer whose shader is yet to be read. */
export function targetOf(show: Show, binding: Binding): BindingTarget | string | undefined {
  const { place: typed, words = [] } = destinationOf(binding.to) ?? {};
  if (!typed) return undefined;
  const place = show.spelt(typed);
  if (!place) {
    const layers = show.listedLayers().map(({ key }) => key);
    return `there is no layer ${JSON.stringify(typed.layer)}.${suggest(typed.layer ?? '', layers)}`;
  }
  const command = words.length > 0 && readCommand(place, words);
  if (command) return triggerTarget(show, place, command);
  const { layer, uniform } = place;
  if (layer === undefined || uniform === undefined) return paramTarget(show, place);

  // A save that is being held back may lack a uniform which the stage still has.
  const versions = [show.versions.newest(layer), show.versions.onStage(layer).version];
  const uniforms = versions.flatMap((version) => (version ? show.inputs.userUniforms(layer, version) : []));
  const { name, element } = splitElement(uniform);
  const found = uniforms.find((other) => other.uniform.name === name);
  if (found && element < (found.uniform.length > 1 ? found.uniform.length : found.uniform.components))
    return uniformTarget(show, place, found, binding);
  const names = uniforms.map((other) => other.uniform.name);
  return (
    versions[0] && `${lastPartOf(layer)} uses no uniform ${JSON.stringify(uniform)}.${suggest(name, names)}`
  );
}
