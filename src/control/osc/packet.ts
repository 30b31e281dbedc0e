import OSC from 'osc-js';
import { messageOf } from '../../errors.ts';
import type { Complain } from '../complaints.ts';
import { MAX_BUNDLE_DEPTH } from '../limits.ts';
import type { Atom } from '../numbers.ts';

export interface OscMessage {
  address: string;
  atoms: Atom[];
  /** When it is due, in Unix milliseconds. Any time in the past means now. */
  due: number;
}

const BUNDLE_MARK = Buffer.from('#bundle\0');
const BUNDLE_HEADER_BYTES = 16;
const SECONDS_FROM_1900_TO_1970 = 2208988800;
const SLASH = '/'.charCodeAt(0);
const COMMA = ','.charCodeAt(0);
const PLAIN_NUMBERS = /^[fi]*$/;
const ARRAY_BRACKETS = /[[\]]/g;
const UNSUPPORTED_TAG = /[^ifdhtsSbrTFNI]/;

/** The messages of a packet, in order. One that can't be read costs only itself. */
export function readPacket(packet: Buffer, complain: Complain): OscMessage[] {
  const messages: OscMessage[] = [];
  const read = (bytes: Buffer, due: number, depth: number): void => {
    try {
      if (!isBundle(bytes)) {
        messages.push(readMessage(bytes, due));
        return;
      }
      if (depth === MAX_BUNDLE_DEPTH) throw new Error(`bundles nested over ${MAX_BUNDLE_DEPTH} deep`);
      const bundleDue = Math.max(due, readTimetag(bytes));
      for (const element of splitBundle(bytes)) read(element, bundleDue, depth + 1);
    } catch (error) {
      const reason = error instanceof RangeError ? 'cut short' : messageOf(error);
      complain('packet', `ignored a packet that can't be read (${reason}).`);
    }
  };
  read(packet, 0, 0);
  return messages;
}

function isBundle(bytes: Buffer): boolean {
  return bytes[0] === BUNDLE_MARK[0] && BUNDLE_MARK.equals(bytes.subarray(0, BUNDLE_MARK.length));
}

function readTimetag(bundle: Buffer): number {
  const seconds = bundle.readUInt32BE(8) + bundle.readUInt32BE(12) / 2 ** 32;
  return (seconds - SECONDS_FROM_1900_TO_1970) * 1000;
}

/** osc-js ignores the elements' sizes, which gives those after a nested bundle the wrong time. */
function splitBundle(bundle: Buffer): Buffer[] {
  const elements: Buffer[] = [];
  for (let start = BUNDLE_HEADER_BYTES; start < bundle.length; ) {
    const end = start + 4 + bundle.readUInt32BE(start);
    if (end > bundle.length) throw new RangeError('cut short');
    elements.push(bundle.subarray(start + 4, end));
    start = end;
  }
  return elements;
}

function readMessage(bytes: Buffer, due: number): OscMessage {
  if (bytes[0] !== SLASH) throw new Error('not OSC; text messages go to the port of --net');
  const addressEnd = bytes.indexOf(0);
  const tagsStart = padded(addressEnd + 1);
  const address = bytes.toString('utf8', 0, addressEnd);
  // Older senders leave the type tags out where there are no arguments.
  if (addressEnd > 0 && tagsStart === bytes.length) return { address, atoms: [], due };
  const tagsEnd = bytes.indexOf(0, tagsStart);
  if (bytes.length % 4 !== 0 || tagsEnd < 0) throw new RangeError('cut short');
  if (bytes[tagsStart] !== COMMA) throw new Error('no type tags');

  const tags = bytes.toString('latin1', tagsStart + 1, tagsEnd);
  const data = bytes.subarray(padded(tagsEnd + 1));
  const atoms = PLAIN_NUMBERS.test(tags) ? readNumbers(tags, data) : readArguments(tags, data);
  return { address, atoms, due };
}

/** Faders and sensors send floods of these, and osc-js takes over ten times as long to read them. */
function readNumbers(tags: string, data: Buffer): number[] {
  return [...tags].map((tag, index) =>
    tag === 'f' ? data.readFloatBE(4 * index) : data.readInt32BE(4 * index),
  );
}

function readArguments(allTags: string, data: Buffer): Atom[] {
  const tags = allTags.replace(ARRAY_BRACKETS, '');
  const unknown = UNSUPPORTED_TAG.exec(tags);
  if (unknown) throw new Error(`type ${JSON.stringify(unknown[0])} is not supported`);

  // osc-js throws on symbols and colours, so it is shown the strings and integers that they are laid out as.
  const header = Buffer.alloc(padded(tags.length + 6));
  header.write(`/\0\0\0,${tags.replaceAll('S', 's').replaceAll('r', 'i')}`, 'latin1');
  const message = new OSC.Message('/');
  message.unpack(new DataView(new Uint8Array(Buffer.concat([header, data])).buffer));
  return message.args.flatMap((value, index) => toAtoms(tags[index], value));
}

function toAtoms(tag: string | undefined, value: unknown): Atom[] {
  switch (tag) {
    case 's':
    case 'S':
      return [String(value)];
    case 'r':
      return [24, 16, 8, 0].map((shift) => ((Number(value) >>> shift) & 255) / 255);
    case 'I': // An impulse: the message is a bare trigger.
      return [];
    case 'N':
      return ['nil'];
    case 'b':
      return ['blob'];
    default:
      return [Number(value)];
  }
}

function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}
