import type { Binding, Modulator, Wave } from '../../../control/bindings/binding.ts';
import { shareLeft } from '../../../control/state/smoothing.ts';
import { BEATS_PER_BAR } from '../../../protocol/tempo.ts';
import type { LayerInputs } from '../inputs.ts';
import { areSame, Route } from './route.ts';
import type { BindingTarget } from './target.ts';

/** A sound fires on rising past the first, and again once it has been under the second or leaps by the third. */
const [FIRES_AT, RESTS_AT, LEAP] = [0.5, 0.35, 0.3];

const fract = (value: number): number => value - Math.floor(value);

/** From 0 to 1, and the same for the same two whole numbers. */
export function noise(seed: number, count: number): number {
  let bits = Math.imul(seed ^ 0x9e3779b9, 0x85ebca6b) + count;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** Those that glide begin at 0, so that they stay together. */
const SHAPES: Record<Wave, (cycles: number, seed: number) => number> = {
  sine: (cycles) => 0.5 - 0.5 * Math.cos(2 * Math.PI * cycles),
  triangle: (cycles) => 1 - Math.abs(1 - 2 * fract(cycles)),
  saw: fract,
  square: (cycles) => Number(fract(cycles) < 0.5),
  random: (cycles, seed) => noise(seed, Math.floor(cycles)),
};

/** A binding from a sound or an LFO. */
export class ModulatorRoute extends Route {
  /** The one before it on the same target. It adds what it is above the start of its range to that one's. */
  below?: ModulatorRoute;
  /** In this frame, if its source gives anything. */
  values?: number[];
  private readonly seed: number;
  /** It only ever rises, so its fraction is used. */
  private readonly isCount: boolean;
  private last?: number;
  private isArmed = true;
  private isToggled = false;
  private smoothed?: { position: number; clock: number };

  constructor(
    binding: Binding,
    readonly source: Modulator,
    seed: number,
  ) {
    super(binding);
    this.seed = [...binding.to].reduce(
      (sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) | 0,
      seed,
    );
    this.isCount = source.kind === 'lfo' || /^(beat|bar|.*_time)$/.test(source.name);
  }

  advance(clock: number, inputs: LayerInputs): void {
    const { target, source, binding, values: before } = this;
    const reading =
      source.kind === 'lfo'
        ? inputs.beat / (binding.beats ?? BEATS_PER_BAR)
        : inputs.meters[source.name]?.[source.index];
    this.values = this.below?.values;
    if (!target || reading === undefined) return;
    const fires = this.fires(reading);
    if (target.kind === 'trigger') {
      if (fires && target.held) target.held.modulate([1]);
      else if (fires) target.write([1], clock);
      return;
    }
    if (fires) this.isToggled = !this.isToggled;
    const shaped = this.isCount
      ? SHAPES[source.kind === 'lfo' ? source.wave : 'saw'](reading, this.seed)
      : reading;
    const position = this.smooth(binding.toggle ? Number(this.isToggled) : shaped, clock);
    this.values = this.addToBelow(target, this.valuesAt(target, [position]));
    if (target.held) target.held.modulate(this.values);
    else if (!areSame(before, this.values)) target.write(this.values, clock);
  }

  /** A count fires as each cycle begins, and a sound as it rises. */
  private fires(reading: number): boolean {
    const { last = this.isCount ? reading : 0 } = this;
    this.last = reading;
    if (this.isCount) return Math.floor(reading) > Math.floor(last);
    const fires = reading >= FIRES_AT && (this.isArmed || reading - last > LEAP);
    this.isArmed = reading < RESTS_AT || (this.isArmed && !fires);
    return fires;
  }

  private smooth(goal: number, clock: number): number {
    const { smooth } = this.binding;
    if (!smooth) return goal;
    const { position: from, clock: then } = this.smoothed ?? { position: goal, clock };
    const position = goal + (from - goal) * shareLeft(clock - then, smooth);
    this.smoothed = { position, clock };
    return position;
  }

  private addToBelow(target: BindingTarget, values: number[]): number[] {
    const under = this.below?.values;
    if (!under || target.kind === 'list') return values;
    return values.map((value, index) => (under[index] ?? 0) + value - this.startOf(target, index));
  }
}
