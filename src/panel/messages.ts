import type { PanelState } from './types.ts';

/** How the page shows one uniform. */
export type Widget =
  | { kind: 'sliders'; min: number; max: number; whole: boolean; parts: string[] }
  | { kind: 'choice'; choices: { value: number; label: string }[] }
  | { kind: 'toggle' | 'event' | 'colour' };

export interface Control {
  name: string;
  label: string;
  /** The file of its layer, and that layer's address. */
  layer: string;
  address: string;
  widget: Widget;
  initial: number[];
  cc?: number;
}

/** All that the page shows but pictures. An update holds only the fields that have changed. */
export interface View
  extends Omit<PanelState, 'uniforms' | 'scene' | 'cued' | 'preset' | 'written' | 'drawsOnCpu'> {
  scene: string | null;
  cued: string | null;
  preset: string | null;
  written: string | null;
  controls: Control[];
  /** In the order of `controls`. */
  values: number[][];
}
