import type { Say } from '../errors.ts';
import type { Binding, Controller } from './bindings/binding.ts';
import type { Complain } from './complaints.ts';
import type { ControlSink } from './events.ts';

/** What a protocol is given to work with. Its messages are prefixed with its name. */
export interface InputContext {
  host: string | undefined;
  sink: ControlSink;
  info: Say;
  complain: Complain;
}

/** A protocol that is being listened to. */
export interface Input {
  /** Its start-up line. */
  summary?: string;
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
