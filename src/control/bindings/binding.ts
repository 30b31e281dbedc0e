// What a binding is, as a show file, a take and the panel hold it.
import { AUDIO_UNIFORMS, BAND_COUNT, NEW_AUDIO_UNIFORMS } from '../../audio/analysis/names.ts';
import { type Place, placeAtStart } from '../address.ts';
import { COMMAND_PREFIX } from '../commands.ts';

export const MAX_BINDINGS = 4096;
export const WAVES = ['sine', 'triangle', 'saw', 'square', 'random'] as const;
export const ENCODERS = ['twos-complement', 'binary-offset', 'sign-bit'] as const;
export const AUDIO_SOURCES: string[] = [
  ...AUDIO_UNIFORMS.filter((name) => name !== 'bands'),
  ...NEW_AUDIO_UNIFORMS,
  'beat',
  'bar',
];

export type Wave = (typeof WAVES)[number];
export type Encoder = (typeof ENCODERS)[number];
/** One number for all of a vector's, or one for each. */
export type RangeEnd = number | number[];

export interface Binding {
  from: string;
  to: string;
  range?: [RangeEnd, RangeEnd];
  invert?: boolean;
  /** An exponent. */
  curve?: number;
  /** Seconds. */
  smooth?: number;
  beats?: number;
  device?: string;
  channel?: number;
  encoder?: Encoder | boolean;
  fine?: boolean;
  toggle?: boolean;
  takeover?: boolean;
  /** False for none, or the values that stand for off and on. */
  feedback?: boolean | [number, number];
}

/** It sets the value, as a message would. */
export type Controller = { kind: 'cc' | 'note'; number: number } | { kind: 'osc'; address: string };
/** It moves the value from frame to frame, and leaves what was set as it is. */
export type Modulator = { kind: 'audio'; name: string; index: number } | { kind: 'lfo'; wave: Wave };
export type BindingSource = Controller | Modulator;

export const isModulator = (source: BindingSource): source is Modulator =>
  source.kind === 'audio' || source.kind === 'lfo';

export function sourceOf(from: string): BindingSource | undefined {
  const [, kind, number] = /^midi\/(cc|note)\/(\d{1,3})$/.exec(from) ?? [];
  if ((kind === 'cc' || kind === 'note') && Number(number) < 128) return { kind, number: Number(number) };
  const [, path] = /^osc\/+([^/].*)$/.exec(from) ?? [];
  if (path && path.split('/')[0] !== COMMAND_PREFIX) return { kind: 'osc', address: `/${path}` };
  const [, band] = /^audio\/bands[/[](\d+)]?$/.exec(from) ?? [];
  if (Number(band) < BAND_COUNT) return { kind: 'audio', name: 'bands', index: Number(band) };
  const name = AUDIO_SOURCES.find((other) => from === `audio/${other}`);
  if (name) return { kind: 'audio', name, index: 0 };
  const wave = WAVES.find((other) => from === `lfo/${other}`);
  return wave && { kind: 'lfo', wave };
}

/** Reads `to`: an address, and after it the words of a whole command, as in `scene/2/bar` or `scene 2 bar`. */
export function destinationOf(to: string): { place: Place; words: string[] } | undefined {
  const address = to.replace(new RegExp(`^/?(${COMMAND_PREFIX}[/ ])?`), '');
  for (const parts of [address.split('/'), address.split(/[/ ]+/)]) {
    const found = placeAtStart(parts);
    if (found) return { place: found.place, words: parts.slice(found.depth) };
  }
  return undefined;
}

/** What two controllers share if they are the same knob, but for the device and the channel. */
export const controlKey = (source: Controller): string =>
  source.kind === 'osc' ? source.address : `${source.kind} ${source.number}`;

/** Part of a name is enough. The whole of one does not take in its twins, which are numbered. */
export function isDevice(wanted: string, device: string): boolean {
  const [part, name] = [wanted.toLowerCase(), device.toLowerCase()];
  return name.includes(part) && !name.startsWith(`${part} #`);
}

/** The same for equal bindings, in whatever order their keys are. */
export const identityOf = (binding: Binding): string => JSON.stringify(binding, Object.keys(binding).sort());

/** How one list of bindings differs from another. */
export interface BindingEdits {
  added: Binding[];
  removed: Binding[];
}

function without(list: Binding[], others: Binding[]): Binding[] {
  const gone = new Set(others.map(identityOf));
  return list.filter((binding) => !gone.has(identityOf(binding)));
}

export const editsBetween = (before: Binding[], now: Binding[]): BindingEdits => ({
  added: without(now, before),
  removed: without(before, now),
});

/** One that is added takes the place of one that is removed from the same address. */
export function withEdits(list: Binding[], edits: BindingEdits): Binding[] {
  const kept = new Set(without(list, edits.removed));
  const added = without(edits.added, [...kept]);
  const placed = list.flatMap((binding) => {
    if (kept.has(binding)) return [binding];
    const heir = added.findIndex(({ to }) => to === binding.to);
    return heir < 0 ? [] : added.splice(heir, 1);
  });
  return [...placed, ...added];
}
