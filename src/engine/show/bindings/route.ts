import { type Binding, destinationOf, type RangeEnd } from '../../../control/bindings/binding.ts';
import { clamp } from '../../../control/numbers.ts';
import type { BindingTarget } from './target.ts';

const endAt = (end: RangeEnd, index: number): number =>
  typeof end === 'number' ? end : (end[index] ?? end.at(-1) ?? 0);

export const areSame = (a: number[] | undefined, b: number[] | undefined): boolean =>
  a !== undefined && a.length === b?.length && a.every((value, index) => value === b[index]);

/** A binding at work. It turns its source's position, from 0 to 1, into its target's values and back. */
export abstract class Route {
  /** Absent while the binding waits. */
  target?: BindingTarget;
  /** What the show lacks for it, once that has been said. */
  lack?: string;
  /** The layer that it leads to, as the show spells it. */
  layer?: string;
  readonly place;

  constructor(readonly binding: Binding) {
    this.place = destinationOf(binding.to)?.place;
  }

  /** Several positions, as from an XY pad, go to a vector's components in turn. One goes to all. */
  protected valuesAt({ kind, size, range }: BindingTarget, positions: number[]): number[] {
    const { invert, curve = 1, range: ends = range() } = this.binding;
    const values = new Array<number>(size);
    for (let index = 0; index < size; index++) {
      const position = clamp(positions[index] ?? positions[0] ?? 0, 0, 1);
      const turned = invert ? 1 - position : position;
      const bent = curve === 1 ? turned : turned ** curve;
      const share = kind === 'switch' ? Math.round(bent) : bent;
      const start = endAt(ends[0], index);
      const end = endAt(ends[1], index);
      if (kind === 'list') {
        // Each entry gets an equal part of the way.
        const steps = Math.abs(end - start);
        values[index] = Math.round(
          start + Math.sign(end - start) * Math.min(steps, Math.floor(share * (steps + 1))),
        );
      } else {
        const value = start * (1 - share) + end * share;
        values[index] = kind === 'whole' ? Math.round(value) : value;
      }
    }
    return values;
  }

  protected positionsOf({ range }: BindingTarget, values: number[]): number[] {
    const { invert, curve = 1, range: [from, to] = range() } = this.binding;
    return values.map((value, index) => {
      const [start, end] = [endAt(from, index), endAt(to, index)];
      const position = clamp((value - start) / (end - start) || 0, 0, 1) ** (1 / curve);
      return invert ? 1 - position : position;
    });
  }

  /** The first component that the range moves, by which a knob's position is told. */
  protected leadOf({ size, range }: BindingTarget): { index: number; span: number } {
    const [from, to] = this.binding.range ?? range();
    const spans = Array.from({ length: size }, (_, index) => endAt(to, index) - endAt(from, index));
    const index = Math.max(0, spans.findIndex(Boolean));
    return { index, span: spans[index] ?? 0 };
  }

  /** The value at the start of the range. */
  protected startOf({ range }: BindingTarget, index: number): number {
    return endAt((this.binding.range ?? range())[0], index);
  }
}
