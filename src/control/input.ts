import type { Say } from '../errors.ts';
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
