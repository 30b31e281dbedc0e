import type { Say } from '../errors.ts';
import { oncePerKind } from './complaints.ts';
import type { ControlEvent, ControlSink } from './events.ts';
import { openFudi } from './fudi/input.ts';
import type { ControlHost, Input, InputContext } from './input.ts';
import { openMidi } from './midi/input.ts';
import { openOrca } from './orca.ts';

export interface ControlOptions {
  host?: string;
  fudi?: { port: number; tcp: boolean };
  oscPort?: number;
  orcaPort?: number;
  midi?: { port?: string };
  oscQueryPort?: number;
  oscOut?: { host: string; port: number };
  link?: boolean;
}

/** Gives undefined where the options don't ask for that protocol. */
type Opener = (
  options: ControlOptions,
  context: InputContext,
) => Promise<Input | undefined> | Input | undefined;

const PROTOCOLS: Record<string, Opener> = {
  FUDI: ({ fudi }, context) => fudi && openFudi(fudi, context),
  OSC: ({ oscPort }, context) =>
    oscPort === undefined ? undefined : import('./osc/input.ts').then((osc) => osc.openOsc(oscPort, context)),
  ORCA: ({ orcaPort }, context) => (orcaPort === undefined ? undefined : openOrca(orcaPort, context)),
  MIDI: ({ midi }, context) => midi && openMidi(midi.port, context),
  OSCQuery: async ({ oscQueryPort: port }, context) =>
    port === undefined ? undefined : (await import('./oscquery/server.ts')).openOscQuery(port, context),
  'OSC out': async ({ oscOut }, context) =>
    oscOut && (await import('./osc/output.ts')).openOscOut(oscOut, context),
  Link: async ({ link }, context) => (link ? (await import('./link/input.ts')).joinLink(context) : undefined),
};

/** Starts every protocol that the options ask for. If one can't start, none is left open. */
export async function openControls(
  options: ControlOptions,
  sink: ControlSink,
  say: { info: Say; warn: Say },
  show?: ControlHost,
): Promise<{ close(): void }> {
  const opened = new Map<string, Input>();
  const close = (): void => {
    for (const input of opened.values()) input.close();
    opened.clear();
  };
  const deliver = (events: ControlEvent[]): void => {
    if (events.length > 0) sink(events);
  };
  try {
    for (const [protocol, open] of Object.entries(PROTOCOLS)) {
      const info: Say = (message) => say.info(`${protocol}: ${message}`);
      const complain = oncePerKind((message) => say.warn(`${protocol}: ${message}`));
      const input = await open(options, { host: options.host, sink: deliver, info, complain, show, opened });
      if (input) opened.set(protocol, input);
      if (input?.summary) info(input.summary);
    }
  } catch (error) {
    close();
    throw error;
  }
  return { close };
}
