import type { DataTexture } from '../../protocol/frame.ts';
import { CONTROL_CHANGE, kindOf, NOTE_OFF, NOTE_ON } from '../midi/status.ts';
import type { Stamp, Write } from './named-values.ts';

const KEYS = 128;
const CHANNELS = 16;
const STATUSES = 256;
const ALL_SOUND_OFF = 120;
const ALL_NOTES_OFF = 123;

/** Controllers and notes, with all channels merged. */
export class MidiValues {
  /** Until a message comes, `cc` and `notes` are ordinary names. */
  heard = false;
  private readonly knobs: (Write | undefined)[] = [];
  private readonly presses: (Stamp | undefined)[] = [];
  private readonly held = new Uint8Array(CHANNELS * KEYS);
  /** A drum pad lets go at once, so a note counts as held for the frame after it was struck. */
  private readonly struck = new Uint8Array(KEYS);
  private readonly sounding = new Uint8Array(KEYS);
  private readonly lastData = new Uint8Array(STATUSES * KEYS);

  apply([status = 0, key = 0, value = 0]: number[], at: Stamp): void {
    const kind = kindOf(status);
    const row = (status - kind) * KEYS;
    this.heard = true;
    this.lastData[key * STATUSES + status] = value;
    if (kind === NOTE_OFF) this.held[row + key] = 0;
    if (kind === NOTE_ON) this.held[row + key] = value;
    if (kind === NOTE_ON && value > 0) this.struck[key] = value;
    if (kind !== CONTROL_CHANGE) return;
    const position = value / 127;
    if (position >= 0.5) this.presses[key] = at;
    this.knobs[key] = { value: position, at };
    if (key === ALL_SOUND_OFF || key === ALL_NOTES_OFF) this.held.fill(0, row, row + KEYS);
  }

  advance(): void {
    if (!this.heard) return;
    this.sounding.set(this.struck);
    this.struck.fill(0);
    this.held.forEach((velocity, index) => {
      if (velocity > (this.sounding[index % KEYS] ?? 0)) this.sounding[index % KEYS] = velocity;
    });
  }

  /** A controller's position from 0 to 1, once it has moved. */
  knob(controller: number): Write | undefined {
    return this.knobs[controller];
  }

  /** When a controller was last sent in its upper half, as a button is when pressed. */
  pressed(controller: number): Stamp | undefined {
    return this.presses[controller];
  }

  controllers(): number[] {
    return Array.from({ length: KEYS }, (_, controller) => this.knobs[controller]?.value ?? 0);
  }

  notes(): number[] {
    return Array.from(this.sounding, (velocity) => velocity / 127);
  }

  vedaMidi(): DataTexture {
    return { width: STATUSES, height: KEYS, channels: 1, data: this.lastData.slice() };
  }

  vedaNotes(): DataTexture {
    return { width: KEYS, height: 1, channels: 1, data: this.sounding.map((velocity) => velocity * 2) };
  }
}
