import OSC from 'osc-js';
import { COMMAND_PREFIX } from '../commands.ts';

export type OscValue = number | string | boolean;

/** osc-js keeps only the low byte of each character, so it is given UTF-8 a byte to a character. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** An OSC address can't hold a space. Glisten reads `_` as one. */
export const oscAddress = (address: string): string => `/${COMMAND_PREFIX}/${address.replaceAll(' ', '_')}`;

/** A number is a float, unless its letter in `types` is `i`. */
export function encodeOsc(address: string, values: OscValue[], types = ''): Uint8Array {
  const message = new OSC.TypedMessage(asBytes(address), []);
  for (const [index, value] of values.entries()) {
    if (typeof value === 'string') message.add('s', asBytes(value));
    else if (typeof value === 'boolean') message.add(value ? 'T' : 'F', value);
    else if (types[index] === 'i') message.add('i', Math.round(value) | 0);
    else message.add('f', value);
  }
  return message.pack();
}
