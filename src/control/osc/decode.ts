import { placeAtStart } from '../address.ts';
import { COMMAND_PREFIX, commandEvent } from '../commands.ts';
import type { Complain } from '../complaints.ts';
import type { ControlEvent } from '../events.ts';
import { MAX_TIDAL_PARAMS, TIDAL_ORBITS } from '../limits.ts';
import { paramsEvent, setEvent } from '../messages.ts';
import { isUniformName } from '../names.ts';
import { type Atom, toNumber } from '../numbers.ts';
import type { OscMessage } from './packet.ts';

const COMMAND_ADDRESS = `/${COMMAND_PREFIX}`;

export function decodeOsc({ address, atoms }: OscMessage, complain: Complain): ControlEvent | undefined {
  if (address === '/m') return paramsEvent(atoms, complain);
  if (address === '/dirt/play') return tidalEvent(atoms, complain);
  // Tidal repeats this in search of SuperDirt, and plays on without an answer.
  if (address === '/dirt/handshake') return undefined;
  if (address === COMMAND_ADDRESS || address.startsWith(`${COMMAND_ADDRESS}/`)) {
    // Some OSCQuery clients send nil to an address that takes nothing.
    return addressedCommand(address.split('/').slice(2), atoms.join() === 'nil' ? [] : atoms, complain);
  }
  const path = address.slice(1);
  if (isUniformName(path)) return setEvent(path, atoms, complain);
  const event = setEvent(`osc_${path.replace(/\W+/g, '_')}`, zeroLabels(atoms), complain);
  return event && { ...event, address };
}

/** A button that can only send 1 and 0 has the whole command in its address: `/glisten/scene/2`. */
function addressedCommand(parts: string[], atoms: Atom[], complain: Complain): ControlEvent | undefined {
  const hasWords = parts.length > (placeAtStart(parts)?.depth ?? parts.length);
  const pressure = hasWords && atoms.length === 1 ? toNumber(atoms[0] === 'bang' ? 1 : atoms[0]) : undefined;
  if (pressure === 0) return undefined;
  return commandEvent(pressure === undefined ? [...parts, ...atoms] : parts, complain);
}

/** As in VEDA, text among numbers reads 0, so that each number keeps its place. */
function zeroLabels(atoms: Atom[]): Atom[] {
  if (atoms.every((atom) => typeof atom === 'string')) return atoms;
  return atoms.map((atom) => (typeof atom === 'string' ? (toNumber(atom) ?? 0) : atom));
}

/** Tidal's arguments are pairs of a key and a value. */
function tidalEvent(atoms: Atom[], complain: Complain): ControlEvent | undefined {
  const pairs: [string, number][] = [];
  for (let index = 0; index < atoms.length && pairs.length < MAX_TIDAL_PARAMS; index += 2) {
    const [key, atom] = [atoms[index], atoms[index + 1]];
    const value = typeof atom === 'number' ? toNumber(atom) : undefined;
    if (typeof key === 'string' && isUniformName(key) && value !== undefined) pairs.push([key, value]);
  }
  const { orbit = 0, ...params } = Object.fromEntries(pairs);
  if (Number.isInteger(orbit) && orbit >= 0 && orbit < TIDAL_ORBITS) return { type: 'tidal', orbit, params };
  complain('orbit', `ignored Tidal's orbit ${orbit}: orbits go from 0 to ${TIDAL_ORBITS - 1}.`);
  return undefined;
}
