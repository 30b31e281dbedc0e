import type { ActiveUniform } from '../../protocol/program.ts';
import type { UniformSpec } from '../../shader/types.ts';
import { clamp } from '../numbers.ts';

const FLOAT_MAX = 3.4028234663852886e38;

/** The nearest value that a uniform of this type can hold. */
export function toScalar(value: number, scalar: ActiveUniform['scalar']): number {
  const number = Number.isNaN(value) ? 0 : value;
  switch (scalar) {
    case 'float':
      return clamp(number, -FLOAT_MAX, FLOAT_MAX);
    case 'int':
      return clamp(Math.round(number), -(2 ** 31), 2 ** 31 - 1) | 0;
    case 'uint':
      return clamp(Math.round(number), 0, 2 ** 32 - 1);
    case 'bool':
      return number === 0 ? 0 : 1;
  }
}

/** The value that a knob at `position`, from 0 to 1, stands for. */
export function fromKnob(position: number, uniform: ActiveUniform, spec: UniformSpec): number {
  const { choices = [], range = { min: 0, max: 1 } } = spec;
  const choice = choices[Math.min(choices.length - 1, Math.floor(position * choices.length))];
  if (choice) return choice.value;
  const isSwitch = uniform.scalar === 'bool' || spec.widget === 'toggle';
  const share = isSwitch ? Math.round(position) : position;
  return range.min * (1 - share) + range.max * share;
}

/** Its own, or else 0..1 where that holds its default, and otherwise room on both sides of it. */
export function rangeOf(uniform: ActiveUniform, spec: UniformSpec): { min: number; max: number } {
  if (spec.range) return spec.range;
  const initial = uniform.initial.map((value, index) => spec.initial?.[index] ?? value);
  const largest = initial.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const isCount = (uniform.scalar === 'int' || uniform.scalar === 'uint') && spec.widget !== 'toggle';
  const least = isCount ? 10 : 1;
  const max = largest <= least ? least : Math.ceil(largest * 2);
  return { min: initial.some((value) => value < 0) ? -max : 0, max };
}
