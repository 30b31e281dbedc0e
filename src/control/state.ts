import type { Say } from '../errors.ts';
import type { DataTexture } from '../protocol/frame.ts';
import type { ActiveUniform } from '../protocol/program.ts';
import type { Tempo } from '../protocol/tempo.ts';
import type { UniformSpec } from '../shader/types.ts';
import { type Complain, oncePerKind } from './complaints.ts';
import type { ControlEvent } from './events.ts';
import { MAX_VALUES, ORCA_CHANNELS } from './limits.ts';
import { CLOCK, isPlayable, SYSTEM } from './midi/status.ts';
import { splitElement } from './names.ts';
import { describeEvent } from './state/describe.ts';
import { KeyStates } from './state/keyboard.ts';
import { MidiClock } from './state/midi-clock.ts';
import { MidiValues } from './state/midi-values.ts';
import type { Stamp, Write } from './state/named-values.ts';
import { NamedValues } from './state/named-values.ts';
import { Smoothing } from './state/smoothing.ts';
import { Tidal } from './state/tidal.ts';
import { Triggers } from './state/triggers.ts';
import { fromKnob, toScalar } from './state/typing.ts';

export interface ControlStateOptions {
  /** How many values of a list are taken, for `m0` onwards. */
  params: number;
  isReserved(name: string): boolean;
  warn: Say;
}

export interface LinkPulse {
  bpm: number;
  beat: number;
  peers: number;
  clock: number;
}

export const OSC_TEXTURE = 'osc:';
const LONG_AGO = Number.NEGATIVE_INFINITY;

const latestOf = (writes: (Write | undefined)[]): number =>
  Math.max(...writes.flatMap((write) => write?.at.clock ?? []));

/** A uniform's value before anything sets it. */
export function initialOf(uniform: ActiveUniform, spec: UniformSpec): number[] {
  const length = uniform.components * uniform.length;
  return Array.from({ length }, (_, index) => spec.initial?.[index] ?? uniform.initial[index] ?? 0);
}

/**
 * All that the controllers have said, as values for uniforms. It has no clock and no I/O of its own,
 * so the same events at the same times give the same pictures, live or in a replay.
 */
export class ControlState {
  /** The Link session, as it was last heard of. */
  link?: LinkPulse;
  private readonly complain: Complain;
  private readonly named: NamedValues;
  /** The values that one layer has for itself, by its address. */
  private readonly layers = new Map<string, NamedValues>();
  private readonly smoothings = new Map<string, Smoothing>();
  private readonly midi = new MidiValues();
  private readonly midiClock = new MidiClock();
  private readonly orca = new Triggers(ORCA_CHANNELS);
  private readonly tidal = new Tidal();
  private readonly keyboard = new KeyStates();
  private lastEvent: ControlEvent | undefined;
  private eventCount = 0;
  /** The events that are new in this frame are those after `from`, up to `to`. */
  private frame = { from: 0, to: 0, clock: LONG_AGO };

  constructor(private readonly options: ControlStateOptions) {
    this.complain = oncePerKind(options.warn);
    this.named = new NamedValues(this.complain);
  }

  /** The last control received, in a few words. */
  get last(): string | undefined {
    return this.lastEvent && describeEvent(this.lastEvent);
  }

  /** Commands and the pointer are the engine's to act on; a command is only noted for `last`. */
  apply(event: ControlEvent, clock: number): void {
    const at = this.stamp(clock);
    switch (event.type) {
      case 'set':
        this.set(event.name, event.values, at);
        break;
      case 'params':
        this.setParams(event.values, at);
        break;
      case 'midi':
        if (!isPlayable(event.bytes)) return;
        if ((event.bytes[0] ?? 0) < SYSTEM) this.midi.apply(event.bytes, at);
        else this.midiClock.apply(event.bytes, clock);
        if (event.bytes[0] === CLOCK) return;
        break;
      case 'orca':
        this.orca.play(event.channel, event.pitch, event.velocity);
        break;
      case 'tidal':
        this.tidal.play(event.orbit, event.params, clock);
        break;
      case 'key':
        this.keyboard.apply(event.code, event.down);
        return;
      case 'link':
        this.link = { ...event, clock };
        return;
      case 'pointer':
        return;
      case 'command':
        break;
    }
    this.lastEvent = event;
  }

  /** Sets a uniform of one layer alone. Without values, the layer follows the bare name again. */
  setIn(layer: string, target: string, values: number[] | undefined, clock: number): void {
    const own = this.layers.get(layer) ?? new NamedValues(this.complain);
    const { name, element } = splitElement(target);
    this.layers.set(layer, own);
    if (values) own.write(name, element, values, this.stamp(clock));
    else own.forget(name, element);
  }

  keepLayers(addresses: Set<string>): void {
    for (const layer of this.layers.keys()) if (!addresses.has(layer)) this.layers.delete(layer);
  }

  /** Whether a message has given that name a value. */
  isSet(name: string, layer: string): boolean {
    return this.named.has(name) || (this.layers.get(layer)?.has(name) ?? false);
  }

  /** The uniforms that a layer has its own values for. */
  namesIn(layer: string): string[] {
    return this.layers.get(layer)?.names() ?? [];
  }

  /** What a uniform was last set to, before smoothing, and when. Undefined where nothing has set it. */
  setting(
    uniform: ActiveUniform,
    spec: UniformSpec,
    layer: string,
  ): { value: number[]; since: number } | undefined {
    const writes = this.writesTo(uniform, spec, layer);
    if (writes.length === 0) return undefined;
    return {
      value: initialOf(uniform, spec).map((value, index) => writes[index]?.value ?? value),
      since: latestOf(writes),
    };
  }

  /** Call once before each frame. */
  advance(clock: number): void {
    this.frame = { from: this.frame.to, to: this.eventCount, clock };
    this.midi.advance();
    this.orca.advance(clock);
    this.tidal.advance(clock);
    this.keyboard.advance();
  }

  /** The value of a user's uniform in this frame, or undefined where its GLSL initialiser stands. */
  resolve(uniform: ActiveUniform, spec: UniformSpec | undefined = {}, layer = ''): number[] | undefined {
    if (spec.widget === 'event')
      return initialOf(uniform, spec).fill(this.hasFired(uniform, spec, layer) ? 1 : 0);
    const writes = this.writesTo(uniform, spec, layer);
    if (writes.length === 0 && !spec.initial) return undefined;

    const initial = initialOf(uniform, spec);
    let values = initial.map((value, index) => writes[index]?.value ?? value);
    if (spec.smooth && writes.length > 0 && uniform.scalar !== 'bool') {
      const smoothing = this.smoothings.get(uniform.name) ?? new Smoothing();
      this.smoothings.set(uniform.name, smoothing);
      const own = this.layers.get(layer)?.has(uniform.name) ? layer : '';
      values = smoothing.follow(spec, initial, { values, since: latestOf(writes) }, this.frame.clock, own);
    }
    return values.map((value) => toScalar(value, uniform.scalar));
  }

  /** `cc`, `notes`, `orca`, `tidal` or `tidal_NAME`, once its controller has been heard. */
  signal(name: string): number[] | undefined {
    if (name === 'cc') return this.midi.heard ? this.midi.controllers() : undefined;
    if (name === 'notes') return this.midi.heard ? this.midi.notes() : undefined;
    return name === 'orca' ? this.orca.values() : this.tidal.signal(name);
  }

  texture(name: string): DataTexture | undefined {
    switch (name) {
      case 'veda:midi':
        return this.midi.vedaMidi();
      case 'veda:note':
        return this.midi.vedaNotes();
      case 'veda:key':
        return this.keyboard.veda();
      case 'shadertoy:keyboard':
        return this.keyboard.shadertoy();
      default:
        return name.startsWith(OSC_TEXTURE) ? this.valueTexture(name.slice(OSC_TEXTURE.length)) : undefined;
    }
  }

  /** MIDI clock leads, but gives way to Tidal while it is stopped. */
  tempo(clock: number): Tempo | undefined {
    const midi = this.midiClock.tempo(clock);
    return midi?.running ? midi : (this.tidal.tempo(clock) ?? midi);
  }

  /** Every name that has arrived, with its values as they were sent. */
  entries(): [string, number[]][] {
    return [...this.named.entries(), ...this.tidal.entries()];
  }

  /** What is set before the first frame, as by --set, is there from the start and doesn't glide in. */
  private stamp(clock: number): Stamp {
    return { order: ++this.eventCount, clock: this.frame.clock === LONG_AGO ? LONG_AGO : clock };
  }

  private set(target: string, values: number[], at: Stamp): void {
    const { name, element } = splitElement(target);
    if (this.options.isReserved(name)) {
      this.complain(name, `Ignored a value for ${name}, which Glisten sets itself. Use another name.`);
    } else this.named.write(name, element, values, at);
  }

  private setParams(values: (number | null)[], at: Stamp): void {
    const count = Math.min(values.length, this.options.params);
    for (let index = 0; index < count; index++) {
      const value = values[index];
      if (typeof value === 'number') this.named.write(`m${index}`, 0, [value], at);
    }
  }

  /** Of a name, an address and a knob, the latest wins. A vector takes its controller and the ones after it. */
  private writesTo(uniform: ActiveUniform, spec: UniformSpec, layer: string): (Write | undefined)[] {
    const count = uniform.components * uniform.length;
    const writes = this.named.read(uniform.name, uniform.components, count);
    this.layers.get(layer)?.read(uniform.name, uniform.components, count, writes);
    if (spec.cc === undefined) return writes;
    for (let index = 0; index < count; index++) {
      const knob = this.midi.knob(spec.cc + index);
      if (knob && knob.at.order > (writes[index]?.at.order ?? 0)) {
        writes[index] = { value: fromKnob(knob.value, uniform, spec), at: knob.at };
      }
    }
    return writes;
  }

  private hasFired({ name }: ActiveUniform, { cc }: UniformSpec, layer: string): boolean {
    const own = this.layers.get(layer)?.fired(name);
    const moments = [own, this.named.fired(name), cc === undefined ? undefined : this.midi.pressed(cc)];
    return moments.some((at) => at !== undefined && at.order > this.frame.from && at.order <= this.frame.to);
  }

  /** VEDA calls the address `/a` `osc_a`, where we call it `a`. */
  private valueTexture(name: string): DataTexture | undefined {
    const writes = [name, name.replace(/^osc_/, '')]
      .map((candidate) => this.named.read(candidate, 1, MAX_VALUES))
      .find(({ length }) => length > 0);
    if (!writes) return undefined;
    const data = Float32Array.from(writes, (write) => toScalar(write?.value ?? 0, 'float'));
    return { width: data.length, height: 1, channels: 1, data };
  }
}
