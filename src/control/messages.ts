import { type Complain, quote } from './complaints.ts';
import type { ControlEvent } from './events.ts';
import { MAX_PARAMS, MAX_VALUES } from './limits.ts';
import { isUniformName } from './names.ts';
import { type Atom, toNumber } from './numbers.ts';

/** A list for `m0`, `m1` and so on. A bad value leaves its own uniform alone, so the rest keep their places. */
export function paramsEvent(atoms: Atom[], complain: Complain): ControlEvent | undefined {
  const values = atoms.slice(0, MAX_PARAMS).map((atom) => toNumber(atom) ?? null);
  const bad = values.indexOf(null);
  if (bad >= 0) complainOfValue(`m${bad}`, atoms[bad], complain);
  return values.some((value) => value !== null) ? { type: 'params', values } : undefined;
}

/** Values for one uniform. With none, it is a bare trigger. */
export function setEvent(
  name: string,
  atoms: Atom[],
  complain: Complain,
): Extract<ControlEvent, { type: 'set' }> | undefined {
  if (!isUniformName(name)) {
    complain('name', `ignored a message for ${quote(name)}, which can't be the name of a uniform.`);
    return undefined;
  }
  // Pd's word for a trigger.
  if (atoms.length === 1 && atoms[0] === 'bang') return { type: 'set', name, values: [] };
  if (atoms.length > MAX_VALUES) {
    complain('count', `${name} was sent ${atoms.length} values; only the first ${MAX_VALUES} are used.`);
  }
  const values: number[] = [];
  for (const atom of atoms.slice(0, MAX_VALUES)) {
    const value = toNumber(atom);
    if (value === undefined) {
      complainOfValue(name, atom, complain);
      return undefined;
    }
    values.push(value);
  }
  return { type: 'set', name, values };
}

function complainOfValue(name: string, atom: Atom | undefined, complain: Complain): void {
  complain('value', `ignored ${quote(String(atom))} for ${name}: values must be finite numbers, like 0.5.`);
}
