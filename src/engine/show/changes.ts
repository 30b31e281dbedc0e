import { isDeepStrictEqual } from 'node:util';
import { placeOf } from '../../control/address.ts';
import { type BindingEdits, editsBetween, withEdits } from '../../control/bindings/binding.ts';
import { commandFor, valueIn } from '../../control/commands.ts';
import type { Value } from '../../control/params.ts';
import { toScalar } from '../../control/state/typing.ts';
import { valuesOf } from '../document/document.ts';
import type { Values } from '../document/schema.ts';
import type { MovedCorners } from './line-up.ts';
import type { Setting } from './param-tree.ts';
import type { Show } from './show.ts';

/** What a show has that its document lacks. */
export interface Changes {
  values: Values;
  presets: Record<string, Values>;
  bindings?: BindingEdits;
  corners?: MovedCorners;
}

/** The fewest digits that are the same number on the GPU. */
function shortest(value: number): number {
  const candidates = [6, 7, 8].map((digits) => Number(value.toPrecision(digits)));
  return candidates.find((short) => Math.fround(short) === Math.fround(value)) ?? value;
}

/** A value as a person would write it. */
export function written({ uniform }: Setting, value: Value): Value {
  if (typeof value === 'number') return shortest(value);
  if (!Array.isArray(value) || !uniform) return value;
  const { scalar } = uniform.uniform;
  const numbers = value.map((number) => (scalar === 'float' ? shortest(number) : toScalar(number, scalar)));
  if (numbers.length !== 1) return numbers;
  return scalar === 'bool' ? numbers[0] === 1 : (numbers[0] ?? 0);
}

/** What the command line has set counts too, unless only the changes since the start are asked for. */
export function changesOf(show: Show, which: 'all' | 'since the start' = 'all'): Changes {
  const given = valuesOf(show.document);
  const startingValue = ({ address, initial }: Setting): Value => {
    const [place, value] = [placeOf(address), given.get(address)];
    const command = place && value !== undefined ? commandFor(place, value) : undefined;
    return (place && command && valueIn(command, place)) ?? initial;
  };
  const values = [undefined, ...show.listedLayers()]
    .flatMap((slot) => show.params.settings(slot?.key))
    .filter(({ param, since }) => param.saved && since !== undefined && (since > 0 || which === 'all'))
    .filter(
      (setting) =>
        !isDeepStrictEqual(written(setting, setting.value), written(setting, startingValue(setting))),
    )
    .map((setting) => [setting.address, written(setting, setting.value)]);
  const presets = [...show.presets.all].filter(
    ([name, preset]) => !isDeepStrictEqual(preset, show.document.presets?.[name]),
  );
  const bindings = editsBetween(show.document.bindings ?? [], show.bindings.all);
  return {
    values: Object.fromEntries(values),
    presets: Object.fromEntries(presets),
    ...(bindings.added.length + bindings.removed.length > 0 && { bindings }),
    ...(Object.keys(show.moved.corners).length > 0 && { corners: show.moved.corners }),
  };
}

/** How many there are of each kind, by its noun. */
function countsOf({ values, presets, bindings, corners = {} }: Changes): Record<string, number> {
  const { added = [], removed = [] } = bindings ?? {};
  const replaced = new Set(added.map(({ to }) => to));
  return {
    value: Object.keys(values).length,
    preset: Object.keys(presets).length,
    binding: added.length + removed.filter(({ to }) => !replaced.has(to)).length,
    slice: Object.keys(corners).length,
  };
}

export function countChanges(changes: Changes): number {
  return Object.values(countsOf(changes)).reduce((sum, count) => sum + count);
}

export function describeChanges(changes: Changes): string {
  const counts = Object.entries(countsOf(changes)).filter(([, count]) => count > 0);
  const words = counts.map(([noun, count]) => `${count} ${noun}${count === 1 ? '' : 's'}`);
  return words.join(', ').replace(/, (?!.*,)/, ' and ');
}

/** Those of one run, and over them those of a later one. */
export function mergeChanges(older: Changes, newer: Changes): Changes {
  const none = { added: [], removed: [] };
  const [before, after] = [older.bindings ?? none, newer.bindings ?? none];
  return {
    ...older,
    ...newer,
    values: { ...older.values, ...newer.values },
    presets: { ...older.presets, ...newer.presets },
    ...((older.corners ?? newer.corners) && { corners: { ...older.corners, ...newer.corners } }),
    bindings: {
      added: withEdits(before.added, after),
      removed: withEdits(before.removed, { added: after.removed, removed: [] }),
    },
  };
}
