import { messageOf } from '../../errors.ts';
import { quote } from '../complaints.ts';
import type { Input, InputContext } from '../input.ts';
import { MidiMerger } from './merger.ts';
import { loadMidiSystem, type MidiPort, type MidiSystem, portNames } from './system.ts';

/** RtMidi gives no notice of devices that come and go. */
const SCAN_INTERVAL_MS = 500;

/** Listens to every port, or those with `wanted` in their names. The show starts without waiting for them. */
export function openMidi(wanted: string | undefined, context: InputContext): Input {
  let closed = false;
  let ports: MidiPorts | undefined;
  loadMidiSystem()
    .then((system) => {
      if (!closed) ports = new MidiPorts(system, wanted, context);
    })
    .catch((error: unknown) => {
      if (!closed) context.complain('system', messageOf(error));
    });
  const close = (): void => {
    closed = true;
    ports?.close();
  };
  return { close };
}

/** Keeps the wanted ports open as devices are plugged in and out. */
class MidiPorts {
  private readonly open = new Map<string, MidiPort>();
  private readonly merger: MidiMerger;
  private readonly scanner: MidiPort;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly system: MidiSystem,
    private readonly wanted: string | undefined,
    private readonly context: InputContext,
  ) {
    this.merger = new MidiMerger(context.sink);
    this.scanner = new system.Input();
    this.timer = setInterval(() => this.scan(), SCAN_INTERVAL_MS);
    const names = this.scan();
    if (names.some((name) => this.isWanted(name))) return;
    if (wanted === undefined) context.info('waiting for a device to be plugged in.');
    else {
      const present = names.length > 0 ? ` The ports now: ${names.join(', ')}.` : '';
      context.complain('absent', `waiting for a port with ${quote(wanted)} in its name.${present}`);
    }
  }

  close(): void {
    clearInterval(this.timer);
    for (const port of [this.scanner, ...this.open.values()]) port.destroy();
  }

  /** Returns the names of all the ports, wanted or not. */
  private scan(): string[] {
    let names: string[];
    try {
      names = numberTwins(portNames(this.scanner));
    } catch (error) {
      this.context.complain('scan', `can't list the ports: ${messageOf(error)}`);
      return [];
    }
    for (const [name, port] of this.open) {
      if (!names.includes(name)) this.disconnect(name, port);
    }
    for (const [index, name] of names.entries()) {
      if (this.isWanted(name) && !this.open.has(name)) this.connect(name, index);
    }
    return names;
  }

  private isWanted(name: string): boolean {
    return name.toLowerCase().includes(this.wanted?.toLowerCase() ?? '');
  }

  private connect(name: string, index: number): void {
    let port: MidiPort | undefined;
    try {
      port = new this.system.Input();
      port.on('message', (_, bytes) => this.merger.receive(name, bytes));
      port.openPort(index);
      port.ignoreTypes(true, false, true);
      this.open.set(name, port);
      this.context.info(`listening to ${name}`);
    } catch (error) {
      port?.destroy();
      this.context.complain(
        'open',
        `can't open ${name} (${messageOf(error)}). Does another program have it?`,
      );
    }
  }

  private disconnect(name: string, port: MidiPort): void {
    port.destroy();
    this.open.delete(name);
    this.merger.unplug(name);
    this.context.info(`${name} was unplugged.`);
  }
}

/** On macOS two controllers of one model have the same name. */
function numberTwins(names: string[]): string[] {
  return names.map((name, index) => {
    const before = names.slice(0, index).filter((other) => other === name).length;
    return before === 0 ? name : `${name} #${before + 1}`;
  });
}
