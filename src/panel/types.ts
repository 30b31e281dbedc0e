import type { Binding } from '../control/bindings/binding.ts';
import type { ControlEvent } from '../control/events.ts';
import type { Value } from '../control/params.ts';
import type { OutputView } from '../protocol/mapping.ts';
import type { ActiveUniform } from '../protocol/program.ts';
import type { Diagnostic, UniformSpec } from '../shader/types.ts';
import type { ShowRequest } from './requests.ts';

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

export interface PanelBinding {
  binding: Binding;
  /** Its `to`, as the show spells it. */
  address: string;
  /** What sort of thing it leads to, and that one's own range. */
  kind?: string;
  range?: [number, number];
  /** What the show lacks for it. */
  lack?: string;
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
  /** Those on the cue monitor alone, and then those that are playing; each bottom first. */
  layers: { address: string; path: string; isPreviewed: boolean }[];
  /** The files whose saves have not gone on stage, and the idle scene on the cue monitor. */
  held: string[];
  holding: boolean;
  previewed: string | null;
  bindings: PanelBinding[];
  /** By address, what sounds and LFOs make of a value now. */
  moved: Record<string, number[]>;
  /** The address that waits for a knob, and whether any knob can be heard. */
  learning: string | null;
  canLearn: boolean;
  /** The flags that some bindings need, and that were not given. */
  unheard: string[];
  /** The other programs in the Link session, if there is one. */
  peers: number | null;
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
  perform(request: ShowRequest): void;
  /** A small JPEG of the next frame; undefined while the stage is being replaced. */
  preview(): Promise<Uint8Array | undefined>;
  /** The next picture of the cue monitor; undefined while nothing is cued. */
  cue(): Promise<Uint8Array | undefined>;
  thumbnail(scene: string): Promise<Uint8Array | undefined>;
}
