import { type Complain, quote } from './complaints.ts';
import type { ControlEvent } from './events.ts';
import type { Input, InputContext } from './input.ts';
import { listenUdp } from './sockets.ts';

/** Channel, octave, note, velocity. Gull takes no notice of what follows them. */
const PLAY_COMMAND = /^[0-9a-z]{1,4}$/i;
const GRID_EDIT = 'ED';
const WHITE_KEYS = [0, 2, 4, 5, 7, 9, 11];
const LETTER_A = 10;
const LETTER_C = 12;
const HIGHEST_DIGIT = 35;

export function openOrca(port: number, { host, sink, complain }: InputContext): Promise<Input> {
  const receive = (datagram: Buffer): void => {
    const event = decodeOrca(datagram.toString(), complain);
    if (event) sink([event]);
  };
  return listenUdp({ host, port, flag: '--orca-port' }, receive, complain);
}

/** Reads a play command for the Gull sound machine, such as `0`, `04c` or `04cf`. */
export function decodeOrca(datagram: string, complain: Complain): ControlEvent | undefined {
  const command = datagram.trim().slice(0, 4);
  if (command === '' || command.startsWith(GRID_EDIT)) return undefined;
  if (!PLAY_COMMAND.test(command)) {
    const remedy = command.startsWith('/') ? 'OSC goes to the port of --osc' : 'send the likes of 04cf';
    complain('junk', `ignored ${quote(datagram)}, which is no play command: ${remedy}.`);
    return undefined;
  }
  const digits = [...command].map((digit) => Number.parseInt(digit, 36));
  const [channel = 0, octave = 3, note = LETTER_C, velocity = HIGHEST_DIGIT] = digits;
  const pitch = Math.min(127, 12 * (octave + 1) + semitones(note));
  return { type: 'orca', channel, pitch, velocity: velocity / HIGHEST_DIGIT };
}

/** Letters are white keys, and go on upwards after G as in ORCA. A digit counts semitones from C. */
function semitones(note: number): number {
  if (note < LETTER_A) return note;
  const keys = WHITE_KEYS.length;
  const key = note < LETTER_C ? note - LETTER_C + keys : note - LETTER_C;
  return 12 * Math.floor(key / keys) + (WHITE_KEYS[key % keys] ?? 0);
}
