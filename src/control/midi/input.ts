import { messageOf } from '../../errors.ts';
import { quote } from '../complaints.ts';
import { FEEDBACK_MS, type Feedback, type Input, type InputContext } from '../input.ts';
import { MAX_DEVICE_LENGTH } from '../limits.ts';
import { DeviceState, EchoGuard } from './feedback.ts';
import { MidiMerger } from './merger.ts';
import { loadMidiSystem, type MidiOutput, type MidiPort, type MidiSystem, portNames } from './system.ts';

/** RtMidi gives no notice of devices that come and go. */
const SCAN_INTERVAL_MS = 500;
/** ALSA lists the port that our feedback leaves by among the inputs. */
const OWN_OUTPUT = /^RtMidi Output Client(-\d+)?:RtMidi Output( \d+:\d+)?( #\d+)?$/;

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

interface Connection {
  port: MidiPort;
  /** Its name without what changes from one plugging in to the next. */
  device: string;
  /** The way back to it, opened once there is something to send. */
  back?: { output: MidiOutput; state: DeviceState };
}

/** Keeps the wanted ports open as devices are plugged in and out. */
class MidiPorts {
  private readonly open = new Map<string, Connection>();
  private readonly echoes = new EchoGuard();
  private outputScanner?: MidiOutput;
  private readonly merger: MidiMerger;
  private readonly scanner: MidiPort;
  private readonly timers: NodeJS.Timeout[];

  constructor(
    private readonly system: MidiSystem,
    private readonly wanted: string | undefined,
    private readonly context: InputContext,
  ) {
    this.merger = new MidiMerger(context.sink);
    this.scanner = new system.Input();
    this.timers = [
      setInterval(() => this.scan(), SCAN_INTERVAL_MS),
      setInterval(() => this.feedBack(), FEEDBACK_MS),
    ];
    const names = this.scan();
    if (names.some((name) => this.isWanted(name))) return;
    if (wanted === undefined) context.info('waiting for a device to be plugged in.');
    else {
      const present = names.length > 0 ? ` The ports now: ${names.join(', ')}.` : '';
      context.complain('absent', `waiting for a port with ${quote(wanted)} in its name.${present}`);
    }
  }

  close(): void {
    for (const timer of this.timers) clearInterval(timer);
    const ports = [...this.open.values()].flatMap(({ port, back }) => [port, back?.output]);
    for (const port of [this.scanner, this.outputScanner, ...ports]) port?.destroy();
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
    for (const [name, connection] of this.open) {
      if (!names.includes(name)) this.disconnect(name, connection);
    }
    const devices = deviceNames(names);
    for (const [index, name] of names.entries()) {
      if (this.isWanted(name) && !this.open.has(name)) this.connect(name, index, devices[index] ?? name);
    }
    this.openOutputs();
    return names;
  }

  private isWanted(name: string): boolean {
    return !OWN_OUTPUT.test(name) && name.toLowerCase().includes(this.wanted?.toLowerCase() ?? '');
  }

  private connect(name: string, index: number, device: string): void {
    let port: MidiPort | undefined;
    try {
      port = new this.system.Input();
      port.on('message', (_, bytes) => this.echoes.isEcho(bytes) || this.merger.receive(name, bytes, device));
      port.openPort(index);
      port.ignoreTypes(true, false, true);
      this.open.set(name, { port, device });
      this.context.info(`listening to ${name}`);
    } catch (error) {
      port?.destroy();
      this.context.complain(
        'open',
        `can't open ${name} (${messageOf(error)}). Does another program have it?`,
      );
    }
  }

  /** Only a device that a binding listens to is ever sent anything. */
  private openOutputs(): void {
    const feedback = this.context.show?.feedback() ?? [];
    for (const connection of this.open.values()) {
      const { device } = connection;
      if (connection.back || new DeviceState(device).update(feedback).length === 0) continue;
      let output: MidiOutput | undefined;
      try {
        this.outputScanner ??= new this.system.Output();
        const index = deviceNames(portNames(this.outputScanner)).map(eitherWay).indexOf(eitherWay(device));
        if (index < 0) continue;
        output = new this.system.Output();
        output.openPort(index);
        connection.back = { output, state: new DeviceState(device) };
      } catch (error) {
        output?.destroy();
        this.context.complain(
          'output',
          `can't send to ${device} (${messageOf(error)}), so its lights stay as they are.`,
        );
      }
    }
  }

  private feedBack(): void {
    let feedback: Feedback[] | undefined;
    for (const connection of this.open.values()) {
      const { back } = connection;
      if (!back) continue;
      feedback ??= this.context.show?.feedback() ?? [];
      try {
        for (const bytes of back.state.update(feedback)) {
          this.echoes.note(bytes);
          back.output.sendMessage(bytes);
        }
      } catch {
        // It has just been unplugged. If not, the next scan opens it again.
        back.output.destroy();
        connection.back = undefined;
      }
    }
  }

  private disconnect(name: string, { port, device, back }: Connection): void {
    port.destroy();
    back?.output.destroy();
    this.open.delete(name);
    this.merger.unplug(name, device);
    this.context.info(`${name} was unplugged.`);
  }
}

/** ALSA puts the client's name before a port's, and after it numbers that depend on the order of plugging in. */
function deviceNames(names: string[]): string[] {
  const plain = (name: string): string => name.replace(/^([^:]+):(?=\1.* \d+:\d+$)| \d+:\d+$| #\d+$/g, '');
  return numberTwins(names.map((name) => plain(name).slice(0, MAX_DEVICE_LENGTH - 8)));
}

/** A device's two ports have one name, but for words such as In and Out. */
const eitherWay = (name: string): string =>
  name.toLowerCase().replace(/(?<=^|[^a-z]|midi)(in|out)(put)?(?![a-z])/g, '');

/** On macOS two controllers of one model have the same name. */
function numberTwins(names: string[]): string[] {
  return names.map((name, index) => {
    const before = names.slice(0, index).filter((other) => other === name).length;
    return before === 0 ? name : `${name} #${before + 1}`;
  });
}
