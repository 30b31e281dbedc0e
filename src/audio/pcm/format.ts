import { UsageError } from '../../errors.ts';

interface Encoding {
  bytes: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

export const ENCODINGS = {
  u8: { bytes: 1, read: (view, at) => view.getUint8(at) / 128 - 1 },
  s8: { bytes: 1, read: (view, at) => view.getInt8(at) / 128 },
  s16: { bytes: 2, read: (view, at, little) => view.getInt16(at, little) / 2 ** 15 },
  s24: {
    bytes: 3,
    read: (view, at, little) =>
      (view.getInt8(little ? at + 2 : at) * 2 ** 16 + view.getUint16(little ? at : at + 1, little)) / 2 ** 23,
  },
  s32: { bytes: 4, read: (view, at, little) => view.getInt32(at, little) / 2 ** 31 },
  f32: { bytes: 4, read: (view, at, little) => view.getFloat32(at, little) },
  f64: { bytes: 8, read: (view, at, little) => view.getFloat64(at, little) },
} satisfies Record<string, Encoding>;

export type EncodingName = keyof typeof ENCODINGS;

export interface PcmFormat {
  encoding: EncodingName;
  littleEndian: boolean;
  rate: number;
  channels: number;
}

const MIN_RATE = 1000;
const MAX_RATE = 768_000;
const MAX_CHANNELS = 128;

/** ffmpeg's spelling (`s16le`), ALSA's (`S16_LE`), or neither ending. */
const FORMAT = /^([usf]\d+)_?(le|be)?\s*:\s*(\d+)(?:\s*:\s*(\d+))?$/;

export function isEncoding(name: string): name is EncodingName {
  return Object.hasOwn(ENCODINGS, name);
}

/** What is out of range in a format, if anything. */
export function formatFault({ rate, channels }: PcmFormat): string | undefined {
  if (rate < MIN_RATE || rate > MAX_RATE) return `the rate must be ${MIN_RATE} to ${MAX_RATE}, not ${rate}`;
  if (channels < 1 || channels > MAX_CHANNELS) {
    return `there must be 1 to ${MAX_CHANNELS} channels, not ${channels}`;
  }
  return undefined;
}

/** Reads the value of `--audio-format`. */
export function parsePcmFormat(text: string): PcmFormat {
  const [, encoding = '', order, rate, channels = 1] = FORMAT.exec(text.trim().toLowerCase()) ?? [];
  if (!isEncoding(encoding)) {
    throw new UsageError(
      `--audio-format ${text} is not TYPE:RATE:CHANNELS, such as u8:8000:1 or s16le:44100:2. ` +
        `The types are ${Object.keys(ENCODINGS).join(', ')}; add "be" for big-endian.`,
    );
  }
  const format = { encoding, littleEndian: order !== 'be', rate: Number(rate), channels: Number(channels) };
  const fault = formatFault(format);
  if (fault) throw new UsageError(`--audio-format ${text}: ${fault}.`);
  return format;
}
