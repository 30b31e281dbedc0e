import type { ControlEvent } from '../control/events.ts';
import type { Value } from '../control/params.ts';
import type { Corners, OutputView } from '../protocol/mapping.ts';
import type { ActiveUniform } from '../protocol/program.ts';
import type { Diagnostic, UniformSpec } from '../shader/types.ts';

/** A user's uniform in a layer that is playing. */
export interface PanelUniform {
  /** The file of its layer, and that layer's address. */
  layer: string;
  address: string;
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
  /** Those that are playing, bottom first. */
  layers: { address: string; path: string }[];
  /** The values at the top of the tree and under those layers, by address, but for the uniforms. */
  params: Record<string, Value>;
  uniforms: PanelUniform[];
  transitions: string[];
  presets: string[];
  /** The preset last stored or moved to. */
  preset?: string;
  /** What the last write of the show file came to. */
  written?: string;
  /** The audio uniforms, `beat`, `bar` and `bpm`, by name, as far as something drives them. */
  meters: Record<string, number[]>;
  outputs: OutputView[];
  /** Whether the flash limiter is acting. */
  limiting: boolean;
  errors: Diagnostic[];
}

/** The show, as the panel sees it. */
export interface PanelHost {
  state(): PanelState;
  send(event: ControlEvent): void;
  /** Writes the values and presets into the show file. */
  write(): void;
  moveCorners(output: number, slice: number, corners: Corners): void;
  /** A small JPEG of the next frame; undefined while the stage is being replaced. */
  preview(): Promise<Uint8Array | undefined>;
  thumbnail(scene: string): Promise<Uint8Array | undefined>;
}
