import { isDeepStrictEqual } from 'node:util';
import { type Place, placeOf } from '../../control/address.ts';
import { commandFor, valueIn } from '../../control/commands.ts';
import type { Value } from '../../control/params.ts';
import { suggest } from '../../nearest.ts';
import type { Values } from '../document/schema.ts';
import { written } from './changes.ts';
import type { Show } from './show.ts';

const MAX_PRESETS = 1000;
/** These are about running the set, and a change of look must leave them alone. */
const NOT_STORED = ['autopilot', 'shuffle', 'quantize'];

/** One value on its way to a preset's. */
interface Morph {
  place: Place;
  from: Value;
  to: Value;
  /** Whether it has steps, as a menu or a switch does, and so can't glide. */
  isStepped: boolean;
  start: number;
  seconds: number;
  /** What it was left at. Any other value means that someone has taken it over. */
  last: Value | undefined;
}

function between({ from, to, isStepped }: Morph, share: number): Value {
  if (share >= 1) return to;
  // A layer is on for the whole morph, so that its fader is seen to move.
  if (typeof to === 'boolean') return from || to;
  const mix = (a: number | undefined, b: number): number => (a ?? b) + (b - (a ?? b)) * share;
  if (typeof from === 'number' && typeof to === 'number') return mix(from, to);
  if (Array.isArray(from) && Array.isArray(to) && !isStepped)
    return to.map((goal, index) => mix(from[index], goal));
  return share < 0.5 ? from : to;
}

/** Sets of values by name, and the morphs towards them. */
export class Presets {
  readonly all = new Map<string, Values>();
  /** The one last stored or moved to. */
  current?: string;
  private readonly morphs = new Map<string, Morph>();

  constructor(private readonly show: Show) {}

  /** Takes what an edit has changed. One that was stored and not yet written stays. */
  follow(before: Record<string, Values>, now: Record<string, Values>): void {
    const old = new Map(Object.entries(before));
    for (const [name, values] of Object.entries(now)) {
      if (!isDeepStrictEqual(old.get(name), values)) this.all.set(name, values);
      old.delete(name);
    }
    for (const name of old.keys()) this.all.delete(name);
  }

  /** Keeps all the values of what is playing, and those that have been set in idle scenes. */
  store(name: string): void {
    const { show } = this;
    if (this.all.size >= MAX_PRESETS && !this.all.has(name)) {
      show.complain(`There are ${MAX_PRESETS} presets, which is the limit. Store over one of them.`);
      return;
    }
    const playing = new Set([undefined, ...show.playing().map(({ key }) => key)]);
    const settings = [undefined, ...show.listedLayers()].flatMap((slot) =>
      show.params
        .settings(slot?.key)
        .filter(({ address }) => !NOT_STORED.includes(address))
        .filter(({ param, since }) => param.saved && (since !== undefined || playing.has(slot?.key))),
    );
    this.all.set(
      name,
      Object.fromEntries(settings.map((setting) => [setting.address, written(setting, setting.value)])),
    );
    this.current = name;
  }

  recall(name: string, seconds: number, clock: number): void {
    const { show } = this;
    const values = this.all.get(name);
    if (!values) {
      const remedy = suggest(name, this.all.keys()) || ' Make one with "store NAME".';
      show.complain(`There is no preset ${JSON.stringify(name)}.${remedy}`);
      return;
    }
    this.current = name;
    for (const [address, value] of Object.entries(values)) {
      const place = placeOf(address);
      const command = place && commandFor(place, value);
      if (!command || !show.has(place)) continue;
      const [from, to] = [show.params.read(place), valueIn(command, place)];
      this.morphs.delete(address);
      if (seconds === 0 || from === undefined || to === undefined || !place.param.saved) {
        show.obey(command, clock);
        continue;
      }
      const found = show.uniformsOf(place.layer ?? '').find(({ uniform }) => uniform.name === place.uniform);
      const isStepped =
        found?.uniform.scalar === 'bool' || found?.spec.widget === 'toggle' || Boolean(found?.spec.choices);
      this.morphs.set(address, { place, from, to, isStepped, start: clock, seconds, last: from });
    }
  }

  /** Call once before each frame. */
  advance(clock: number): void {
    const { params } = this.show;
    for (const [address, morph] of this.morphs) {
      const share = Math.max(0, clock - morph.start) / morph.seconds;
      const isOurs = isDeepStrictEqual(params.read(morph.place), morph.last);
      if (isOurs) params.write(morph.place, between(morph, share), clock);
      morph.last = params.read(morph.place);
      if (!isOurs || share >= 1) this.morphs.delete(address);
    }
  }
}
