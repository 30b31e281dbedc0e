import type { ControlEvent } from '../control/events.ts';
import type { ActiveUniform } from '../protocol/program.ts';
import type { Diagnostic, UniformSpec } from '../shader/types.ts';

/** A user's uniform in a layer that is playing. */
export interface PanelUniform {
  layer: string;
  uniform: ActiveUniform;
  spec: UniformSpec;
  value: number[];
}

export interface PanelScene {
  name: string;
  /** Changes when the scene is edited, so that its thumbnail is fetched again. */
  revision: number;
  /** False while it has no version that runs. */
  ready: boolean;
}

export interface PanelState {
  scenes: PanelScene[];
  /** Scene names: the one playing, and one that waits for its beat. */
  scene?: string;
  cued?: string;
  fade: number;
  blackout: boolean;
  saving: boolean;
  fps: number;
  scale: number;
  /** Whether the stage draws on the CPU, so that all the panel's work is taken from the picture's. */
  drawsOnCpu: boolean;
  uniforms: PanelUniform[];
  /** The audio uniforms, `beat` and `bpm`, by name, as far as something drives them. */
  meters: Record<string, number[]>;
  errors: Diagnostic[];
}

/** The show, as the panel sees it. */
export interface PanelHost {
  state(): PanelState;
  send(event: ControlEvent): void;
  /** A small JPEG of the next frame; undefined while the stage is being replaced. */
  preview(): Promise<Uint8Array | undefined>;
  thumbnail(scene: string): Promise<Uint8Array | undefined>;
}
