import type { ControlEvent, ControlSink } from '../events.ts';
import { CLOCK, isPlayable, kindOf, NOTE_OFF, NOTE_ON, SYSTEM } from './status.ts';

/** How long the port that gives the clock may be silent before another can take over. */
const CLOCK_HANDOVER_MS = 1000;

/** Joins the messages of several ports into one stream of events. */
export class MidiMerger {
  /** For each port, the note-off that would end each note held on it. */
  private readonly releases = new Map<string, Map<number, number[]>>();
  private clockPort: string | undefined;
  private lastTick = Number.NEGATIVE_INFINITY;

  constructor(private readonly sink: ControlSink) {}

  /** `device` is the port's name as bindings know it. */
  receive(port: string, bytes: number[], device?: string): void {
    if (!isPlayable(bytes)) return;
    const [status = 0] = bytes;
    if (status >= SYSTEM && !this.givesClock(port, status)) return;
    this.trackNote(port, bytes);
    this.sink([{ type: 'midi', bytes, ...(status < SYSTEM && { device }) }]);
  }

  /** Lets go of the notes that an unplugged device would hold for ever. */
  unplug(port: string, device?: string): void {
    const releases = [...(this.releases.get(port)?.values() ?? [])];
    this.releases.delete(port);
    this.sink(releases.map((bytes): ControlEvent => ({ type: 'midi', bytes, device })));
  }

  /** Two clocks at once would read as one of twice the tempo, so the first keeps the job while it ticks. */
  private givesClock(port: string, status: number): boolean {
    const now = performance.now();
    if (port !== this.clockPort && now - this.lastTick < CLOCK_HANDOVER_MS) return false;
    if (status === CLOCK) {
      this.clockPort = port;
      this.lastTick = now;
    }
    return true;
  }

  private trackNote(port: string, [status = 0, note = 0, velocity = 0]: number[]): void {
    const kind = kindOf(status);
    if (kind !== NOTE_ON && kind !== NOTE_OFF) return;
    const channel = status - kind;
    const releases = this.releases.get(port) ?? new Map<number, number[]>();
    this.releases.set(port, releases);
    if (kind === NOTE_ON && velocity > 0) releases.set(channel * 128 + note, [NOTE_OFF + channel, note, 0]);
    else releases.delete(channel * 128 + note);
  }
}
