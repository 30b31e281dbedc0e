import { type Binding, type Controller, type Encoder, isDevice } from '../../../control/bindings/binding.ts';
import type { ControlEvent } from '../../../control/events.ts';
import type { Feedback } from '../../../control/input.ts';
import { CONTROL_CHANGE, kindOf, NOTE_OFF, NOTE_ON } from '../../../control/midi/status.ts';
import { clamp } from '../../../control/numbers.ts';
import { shareLeft } from '../../../control/state/smoothing.ts';
import { areSame, Route } from './route.ts';
import type { BindingTarget } from './target.ts';

/** A knob takes over once it is this near to the value. */
const NEAR = 3 / 128;
const AT_REST = 1e-5;

const STEPS: Record<Encoder, (byte: number) => number> = {
  'twos-complement': (byte) => (byte < 64 ? byte : byte - 128),
  'binary-offset': (byte) => byte - 64,
  'sign-bit': (byte) => (byte & 64 ? -(byte & 63) : byte),
};

/** What a knob, a pad or an OSC address has sent: MIDI's byte, or OSC's numbers. */
export interface Gesture {
  source: Controller;
  values: number[];
  device?: string;
  /** From 1. */
  channel?: number;
}

export function gestureOf(event: ControlEvent): Gesture | undefined {
  if (event.type === 'set')
    return { source: { kind: 'osc', address: event.address ?? `/${event.name}` }, values: event.values };
  if (event.type !== 'midi') return undefined;
  const [status = 0, number = 0, value = 0] = event.bytes;
  const kind = kindOf(status);
  if (kind !== CONTROL_CHANGE && kind !== NOTE_ON && kind !== NOTE_OFF) return undefined;
  return {
    source: { kind: kind === CONTROL_CHANGE ? 'cc' : 'note', number },
    values: [kind === NOTE_OFF ? 0 : value],
    device: event.device,
    channel: status - kind + 1,
  };
}

/** A binding from a knob, a pad or an OSC address. */
export class ControllerRoute extends Route {
  private position?: number;
  private highByte = 0;
  /** What it left the target at. Any other value means that something else has moved it. */
  private left?: number[];
  private glide?: { from: number[]; since: number };
  private heard?: Gesture;
  private releases = 0;

  /** `made` is the clock at which the show got this binding. */
  constructor(
    binding: Binding,
    readonly source: Controller,
    private readonly made: number,
  ) {
    super(binding);
  }

  hears({ device = '', channel }: Pick<Gesture, 'device' | 'channel'>): boolean {
    const wanted = this.binding;
    return (wanted.channel ?? channel) === channel && (!wanted.device || isDevice(wanted.device, device));
  }

  take(gesture: Gesture, clock: number): void {
    const { target, binding, position: before } = this;
    this.heard = gesture;
    if (!target) return;
    if (binding.encoder) {
      const encoder = binding.encoder === true ? 'twos-complement' : binding.encoder;
      this.turn(target, STEPS[encoder](gesture.values[0] ?? 0), clock);
      return;
    }
    const positions = this.read(gesture);
    const [position] = positions;
    const isPad = this.source.kind === 'note';
    // Some buttons send nothing when they are let go, so the top of the range is always a press.
    const isPress =
      position === undefined ||
      (isPad
        ? position > 0
        : position >= 0.5 && ((before ?? 0) < 0.5 || (position >= 1 && before === position)));
    this.position = position;
    if (position === 0 && before) this.releases++;

    if (target.kind === 'trigger') {
      if (isPress) target.write([1], clock);
    } else if (binding.toggle || position === undefined) {
      if (isPress) this.set(target, this.valuesAt(target, [this.placeOf(target) < 0.5 ? 1 : 0]), clock);
    } else if (isPad) {
      // A pad that was learnt is let go before it has been pressed.
      if (isPress || before)
        this.set(
          target,
          this.valuesAt(target, target.kind === 'switch' ? [Number(isPress)] : positions),
          clock,
        );
    } else if (this.hasHold(target, before ?? position, position)) {
      this.set(target, this.valuesAt(target, positions), clock);
    }
  }

  /** The value is set at once, and only what is drawn glides after it. */
  advance(clock: number): void {
    const { target } = this;
    if (!this.glide || !target) return;
    const shown = this.shownAt(target, clock);
    if (shown) target.held?.modulate(shown);
    else this.glide = undefined;
  }

  feedback(): Feedback | undefined {
    const { target, binding, source, heard, releases } = this;
    const values = binding.feedback !== false && target?.read();
    if (!target || !values) return undefined;
    const isAbsolute =
      source.kind !== 'note' && !binding.encoder && !binding.toggle && target.kind !== 'trigger';
    return {
      ...{ binding, source, releases },
      device: binding.device ?? heard?.device,
      channel: binding.channel ?? heard?.channel ?? 1,
      positions: source.kind === 'osc' ? this.positionsOf(target, values) : [this.placeOf(target)],
      isInHand: isAbsolute && areSame(this.left, values),
    };
  }

  private read({ source, values }: Gesture): number[] {
    const [byte = 0] = values;
    if (source.kind === 'osc') return values;
    if (!this.binding.fine) return [byte / 127];
    if (source.number < 32) this.highByte = byte;
    return [(this.highByte * 128 + (source.number < 32 ? 0 : byte)) / 16383];
  }

  /** Where the knob would have to be for the present value. */
  private placeOf(target: BindingTarget): number {
    const values = target.read();
    return (values && this.positionsOf(target, values)[this.leadOf(target).index]) ?? 0.5;
  }

  /** Soft takeover: once something else has moved the value, the knob must reach or cross it. */
  private hasHold(target: BindingTarget, before: number, now: number): boolean {
    const { takeover } = this.binding;
    const isSoft = takeover ?? (this.source.kind === 'cc' && ['number', 'whole'].includes(target.kind));
    if (!isSoft || !target.held) return true;
    const isUntouched = !takeover && (target.held.since() ?? this.made) <= this.made;
    if (this.left ? areSame(this.left, target.read()) : isUntouched) return true;
    const place = this.placeOf(target);
    return Math.abs(now - place) <= NEAR || (before - place) * (now - place) <= 0;
  }

  private turn(target: BindingTarget, steps: number, clock: number): void {
    const { invert } = this.binding;
    if (steps === 0) return;
    if (target.kind === 'trigger') {
      if (steps > 0 !== Boolean(invert)) target.write([1], clock);
      return;
    }
    const span = Math.abs(this.leadOf(target).span);
    const stops = { switch: 1, list: span, whole: Math.min(span, 127), number: 127 }[target.kind];
    // Its own count is finer than a value that has been rounded.
    const from = areSame(this.left, target.read()) ? this.position : undefined;
    this.position = clamp((from ?? this.placeOf(target)) + steps / (stops || 1), 0, 1);
    this.set(target, this.valuesAt(target, [this.position]), clock);
  }

  private set(target: BindingTarget, values: number[], clock: number): void {
    const present = target.read();
    // A knob that stays within one entry must not launch it again and again.
    if (target.kind === 'list' && areSame(present, values)) return;
    const glides = this.binding.smooth && (target.kind === 'number' || target.kind === 'whole');
    const from = glides && (this.shownAt(target, clock) ?? present);
    target.write(values, clock);
    this.left = target.read();
    this.glide = from ? { from, since: clock } : undefined;
  }

  /** Undefined once the glide is over, or something else has set the value. */
  private shownAt(target: BindingTarget, clock: number): number[] | undefined {
    const { glide, left: goal } = this;
    if (!glide || !goal || !areSame(goal, target.read())) return undefined;
    const rest = shareLeft(clock - glide.since, this.binding.smooth ?? 0);
    if (rest < AT_REST) return undefined;
    return goal.map((value, index) => value + ((glide.from[index] ?? value) - value) * rest);
  }
}
