import { controlKey, isDevice } from '../bindings/binding.ts';
import type { Feedback } from '../input.ts';
import { CONTROL_CHANGE, NOTE_ON } from './status.ts';

/** What comes back this soon is an echo. No hand repeats a light's message so fast. */
const ECHO_MS = 80;
/** A slower echo is known by this many repeats in a row. A toggle that is pressed twice makes two. */
const LATE_ECHOES = 4;
const LATE_MS = 3000;

function messagesOf({ binding, source, channel, positions: [position = 0] }: Feedback): number[][] {
  if (source.kind === 'osc') return [];
  const status = (source.kind === 'cc' ? CONTROL_CHANGE : NOTE_ON) + channel - 1;
  if (binding.fine) {
    const value = Math.round(position * 16383);
    return [
      [status, source.number, value >> 7],
      [status, source.number + 32, value & 127],
    ];
  }
  const byte = Array.isArray(binding.feedback) ? binding.feedback[Math.round(position)] : undefined;
  return [[status, source.number, byte ?? Math.round(position * 127)]];
}

/** What one device's lights and motors show. A new one knows nothing, and so sends everything. */
export class DeviceState {
  private readonly shown = new Map<string, string>();

  constructor(private readonly device: string) {}

  /** The messages that bring the device up to date. */
  update(feedback: Feedback[]): number[][] {
    const own = feedback.filter(({ device }) => device !== undefined && isDevice(device, this.device));
    const controls = new Map(own.map((item) => [`${item.channel} ${controlKey(item.source)}`, item]));
    return [...controls].flatMap(([key, item]) => {
      const messages = messagesOf(item);
      const [before, now] = [this.shown.get(key), `${messages} ${item.releases}`];
      this.shown.set(key, now);
      return before === now || (before !== undefined && item.isInHand) ? [] : messages;
    });
  }
}

/** Keeps feedback from coming back as a gesture, as it does through a virtual cable or a MIDI thru. */
export class EchoGuard {
  /** By status and number, the values on their way, oldest first. */
  private readonly sent = new Map<number, { value: number; at: number }[]>();
  private streak = 0;

  note([status = 0, number = 0, value = 0]: number[], now = performance.now()): void {
    const key = status * 128 + number;
    this.sent.set(key, [
      ...(this.sent.get(key) ?? []).filter(({ at }) => now - at < LATE_MS),
      { value, at: now },
    ]);
  }

  isEcho([status = 0, number = 0, value = 0]: number[], now = performance.now()): boolean {
    // Some drivers turn a note-on of velocity 0 into a note-off.
    const isOff = status >> 4 === 8;
    const waiting = this.sent.get((isOff ? status + 16 : status) * 128 + number);
    if (!waiting) return false;
    const index = waiting.findIndex((sent) => sent.value === (isOff ? 0 : value) && now - sent.at < LATE_MS);
    const match = waiting.splice(0, index < 0 ? waiting.length : index + 1)[index];
    this.streak = match ? this.streak + 1 : 0;
    // The end of a quick tap looks like the echo of a light going out, and a note must not hang.
    if (isOff || (status >> 4 === 9 && value === 0)) return false;
    return match !== undefined && (now - match.at < ECHO_MS || this.streak >= LATE_ECHOES);
  }
}
