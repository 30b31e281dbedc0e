import type { ControlEvent } from '../events.ts';
import { CONTROL_CHANGE, kindOf, NOTE_OFF, NOTE_ON, PROGRAM_CHANGE } from '../midi/status.ts';
import { formatNumbers } from '../numbers.ts';

/** An event in a few words, for the status line. */
export function describeEvent(event: ControlEvent): string | undefined {
  switch (event.type) {
    case 'set':
      return `${event.name} ${formatNumbers(event.values)}`.trimEnd();
    case 'params':
      return `m ${formatNumbers(event.values.map((value) => value ?? Number.NaN)).replaceAll('NaN', '-')}`;
    case 'command':
      return Object.values(event.command)
        .map((value) =>
          typeof value === 'object' || typeof value === 'number' ? formatNumbers([value].flat()) : value,
        )
        .join(' ');
    case 'midi':
      return describeMidi(event.bytes);
    case 'orca':
      return `orca[${event.channel}] ${formatNumbers([event.pitch, event.velocity])}`;
    case 'tidal':
      return `tidal[${event.orbit}]`;
    case 'link':
    case 'pointer':
    case 'key':
      return undefined;
  }
}

function describeMidi(bytes: number[]): string {
  const [status = 0, key = 0, value = 0] = bytes;
  switch (kindOf(status)) {
    case CONTROL_CHANGE:
      return `cc${key} ${value}`;
    case NOTE_ON:
      return `note ${key} ${value || 'off'}`;
    case NOTE_OFF:
      return `note ${key} off`;
    case PROGRAM_CHANGE:
      return `program ${key + 1}`;
    default:
      return `midi ${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join(' ')}`;
  }
}
