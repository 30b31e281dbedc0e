import type { Say } from '../errors.ts';
import { oncePerKind } from './complaints.ts';
import type { ControlEvent, ControlSink } from './events.ts';
import { openFudi } from './fudi/input.ts';
import type { Input, InputContext } from './input.ts';
import { openMidi } from './midi/input.ts';
import { openOrca } from './orca.ts';

export interface ControlOptions {
  host?: string;
  fudi?: { port: number; tcp: boolean };
  oscPort?: number;
  orcaPort?: number;
  midi?: { port?: string };
}

/** Gives undefined where the options don't ask for that protocol. */
type Opener = (options: ControlOptions, context: InputContext) => Promise<Input> | Input | undefined;

const PROTOCOLS: Record<string, Opener> = {
  FUDI: ({ fudi }, context) => fudi && openFudi(fudi, context),
  OSC: ({ oscPort }, context) =>
    oscPort === undefined ? undefined : import('./osc/input.ts').then((osc) => osc.openOsc(oscPort, context)),
  ORCA: ({ orcaPort }, context) => (orcaPort === undefined ? undefined : openOrca(orcaPort, context)),
  MIDI: ({ midi }, context) => midi && openMidi(midi.port, context),
};

/** Starts every protocol that the options ask for. If one can't start, none is left open. */
export async function openControls(
  options: ControlOptions,
  sink: ControlSink,
  say: { info: Say; warn: Say },
): Promise<{ close(): void }> {
  const inputs: Input[] = [];
  const close = (): void => {
    for (const input of inputs.splice(0)) input.close();
  };
  const deliver = (events: ControlEvent[]): void => {
    if (events.length > 0) sink(events);
  };
  try {
    for (const [protocol, open] of Object.entries(PROTOCOLS)) {
      const info: Say = (message) => say.info(`${protocol}: ${message}`);
      const complain = oncePerKind((message) => say.warn(`${protocol}: ${message}`));
      const input = await open(options, { host: options.host, sink: deliver, info, complain });
      if (input) inputs.push(input);
      if (input?.summary) info(input.summary);
    }
  } catch (error) {
    close();
    throw error;
  }
  return { close };
}
