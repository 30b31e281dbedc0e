import { UserError } from '../../errors.ts';
import { ANALYSIS_RATE } from '../types.ts';
import type { ByteReader } from './byte-reader.ts';
import { formatFault, isEncoding, type PcmFormat } from './format.ts';
import { readRaw } from './raw.ts';
import type { SoundStream } from './stereo.ts';

const TAG_INTEGER = 1;
const TAG_FLOAT = 3;
const TAG_EXTENSIBLE = 0xfffe;
/** A program that writes to a pipe can't know the length, and puts 0 or something above this. */
const UNKNOWN_LENGTH = 0x7fff0000;
/** How much of a `fmt ` chunk says anything that we need. */
const FORMAT_BYTES = 26;

export const WAV_SIGNATURE = /^(RIFF|RF64)....WAVE/s;

/** Reads a WAV stream, or several that follow one another. `name` is for messages. */
export async function* readWav(reader: ByteReader, name: string): SoundStream {
  let format: PcmFormat | undefined;
  for (;;) {
    const header = await reader.read(8);
    if (header.length < 8) return;
    const id = header.toString('latin1', 0, 4);
    const size = header.readUInt32LE(4);
    if (id === 'RIFF' || id === 'RF64') {
      await reader.skip('WAVE'.length);
      continue;
    }
    if (id === 'fmt ') format = parseFormat(await reader.peek(Math.min(size, FORMAT_BYTES)), name);
    if (id !== 'data') await reader.skip(size);
    else if (!format) throw damaged(name, 'its samples come before their format');
    else yield* readRaw(reader, format, size === 0 || size >= UNKNOWN_LENGTH ? Infinity : size);
    // Chunks are padded to an even length, but not by every writer.
    if (size % 2 === 1 && (await reader.peek(1))[0] === 0) await reader.skip(1);
  }
}

function parseFormat(chunk: Buffer, name: string): PcmFormat {
  if (chunk.length < 16) throw damaged(name, 'it is cut short');
  const extensible = chunk.readUInt16LE(0) === TAG_EXTENSIBLE && chunk.length === FORMAT_BYTES;
  const tag = chunk.readUInt16LE(extensible ? 24 : 0);
  const bits = Math.ceil(chunk.readUInt16LE(14) / 8) * 8;
  const encoding = tag === TAG_FLOAT ? `f${bits}` : bits === 8 ? 'u8' : `s${bits}`;
  if ((tag !== TAG_INTEGER && tag !== TAG_FLOAT) || !isEncoding(encoding)) {
    throw new UserError(`The WAV on ${name} is not plain PCM. Give --audio the file's name instead.`);
  }
  const channels = chunk.readUInt16LE(2);
  const format = { encoding, littleEndian: true, rate: chunk.readUInt32LE(4), channels };
  const fault = formatFault(format);
  if (fault) throw damaged(name, fault);
  return format;
}

function damaged(name: string, fault: string): UserError {
  return new UserError(`The WAV header on ${name} is damaged: ${fault}. Check the program that writes it.`);
}

/** The header for float `Stereo` at ANALYSIS_RATE, of a length not yet known. */
export function wavHeader(): Buffer {
  const frameBytes = 2 * Float32Array.BYTES_PER_ELEMENT;
  const header = Buffer.alloc(44, 0xff);
  header.write('RIFF', 0);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(TAG_FLOAT, 20);
  header.writeUInt16LE(2, 22);
  header.writeUInt32LE(ANALYSIS_RATE, 24);
  header.writeUInt32LE(ANALYSIS_RATE * frameBytes, 28);
  header.writeUInt16LE(frameBytes, 32);
  header.writeUInt16LE(32, 34);
  header.write('data', 36);
  return header;
}
