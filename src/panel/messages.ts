import type { Command } from '../control/events.ts';
import type { PanelState } from './types.ts';

/** How the page shows one uniform. */
export type Widget =
  | { kind: 'sliders'; min: number; max: number; whole: boolean; parts: string[] }
  | { kind: 'choice'; choices: { value: number; label: string }[] }
  | { kind: 'toggle' | 'event' | 'colour' };

export interface Control {
  name: string;
  label: string;
  layer: string;
  widget: Widget;
  initial: number[];
  cc?: number;
}

/** All that the page shows but pictures. An update holds only the fields that have changed. */
export interface View extends Omit<PanelState, 'uniforms' | 'scene' | 'cued' | 'drawsOnCpu'> {
  scene: string | null;
  cued: string | null;
  controls: Control[];
  /** In the order of `controls`. */
  values: number[][];
}

/**
 * What the page sends, as JSON. It asks for each update (JSON) and each preview (a JPEG) once it has
 * shown the last, so nothing queues up for a slow page and nothing is made for a hidden one.
 */
export type PageMessage =
  | { type: 'update' | 'preview' }
  | { type: 'set'; name: string; values: number[] }
  | { type: 'command'; command: Command };
