import type { Say } from '../errors.ts';
import type { Binding, Controller } from './bindings/binding.ts';
import type { Complain } from './complaints.ts';
import type { ControlSink } from './events.ts';

/** How often changes go out to controllers. */
export const FEEDBACK_MS = 30;

/** One address of the tree. */
export interface TreeLeaf {
  address: string;
  help: string;
  /** OSC's type tags. `I` is for an action that takes nothing. */
  types: string;
  /** As it was set. Absent where it can only be written. */
  value?: (number | string | boolean)[];
  range?: { min: number; max: number };
  choices?: readonly (number | string)[];
}

/** The show, as a protocol sees it. */
export interface ControlHost {
  /** Is called in each frame, with the audio uniforms, `beat`, `bar` and `bpm`. */
  onMeters?: (meters: Record<string, number[]>) => void;
  clock(): number;
  feedback(): Feedback[];
  /** The very same list, as long as nothing in it can have changed. */
  tree(): TreeLeaf[];
  /** `share` is told each tempo that the performer sets and, where that counts too, the beat that it is on. */
  shareTempo(share: (bpm: number, beat?: number) => void): void;
}

/** What a protocol is given to work with. Its messages are prefixed with its name. */
export interface InputContext {
  host: string | undefined;
  sink: ControlSink;
  info: Say;
  complain: Complain;
  /** For the protocols that answer. */
  show?: ControlHost;
  /** The protocols before this one, by name. */
  opened: Map<string, Input>;
}

/** A protocol that is being listened to. */
export interface Input {
  /** Its start-up line. */
  summary?: string;
  port?: number;
  close(): void;
}

/** What a bound knob, pad or OSC address should show. */
export interface Feedback {
  binding: Binding;
  source: Controller;
  /** The binding's, or else those that it was last heard on. */
  device?: string;
  channel: number;
  /** From 0 to 1. */
  positions: number[];
  /** Whether the knob itself has set the value, so that a motor would only fight the hand. */
  isInHand: boolean;
  /** Many pads put their own light out when they are let go. */
  releases: number;
}
