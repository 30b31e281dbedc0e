import { rangeOf } from '../control/state/typing.ts';
import type { Control, View, Widget } from './messages.ts';
import type { PanelState, PanelUniform } from './types.ts';

/** A long array gets sliders for its start only. */
const MAX_SLIDERS = 16;
const MAX_ERRORS = 50;
const COLOUR_NAME = /colou?r|tint|rgb/i;

/** Turns the show's state into what the page draws. */
export function viewOf({ uniforms, drawsOnCpu: _, ...state }: PanelState): View {
  return {
    ...state,
    // JSON would leave out what is undefined, and the page would keep the old value.
    ...{
      scene: state.scene ?? null,
      cued: state.cued ?? null,
      preset: state.preset ?? null,
      written: state.written ?? null,
    },
    fps: Math.round(state.fps),
    errors: state.errors.slice(0, MAX_ERRORS),
    controls: uniforms.map(controlOf),
    values: uniforms.map(({ value }) => value.slice(0, MAX_SLIDERS)),
  };
}

function controlOf(entry: PanelUniform): Control {
  const { layer, address, uniform, spec } = entry;
  const initial = uniform.initial.slice(0, MAX_SLIDERS).map((value, index) => spec.initial?.[index] ?? value);
  const widget = widgetOf(entry);
  return {
    name: uniform.name,
    label: spec.label ?? uniform.name,
    layer,
    address,
    widget,
    initial,
    cc: spec.cc,
  };
}

function widgetOf({ uniform, spec }: PanelUniform): Widget {
  const { name, scalar, components, length } = uniform;
  if (components * length === 1) {
    if (spec.widget === 'event') return { kind: 'event' };
    if (spec.widget === 'toggle' || scalar === 'bool') return { kind: 'toggle' };
    if (spec.choices?.length) return { kind: 'choice', choices: spec.choices };
  }
  const range = rangeOf(uniform, spec);
  const holdsColour = scalar === 'float' && length === 1 && (components === 3 || components === 4);
  const looksLikeColour = COLOUR_NAME.test(name) && range.min === 0 && range.max === 1;
  if (holdsColour && (spec.widget === 'colour' || looksLikeColour)) return { kind: 'colour' };
  return { kind: 'sliders', ...range, whole: scalar !== 'float', parts: partNames(components, length) };
}

function partNames(components: number, length: number): string[] {
  if (components * length === 1) return [''];
  if (length === 1 && components <= 4) return ['x', 'y', 'z', 'w'].slice(0, components);
  return Array.from({ length: Math.min(components * length, MAX_SLIDERS) }, (_, index) => String(index));
}
