import { type Stats, statSync } from 'node:fs';
import { codeOf, messageOf, UsageError, UserError } from '../errors.ts';
import { type PcmFormat, parsePcmFormat } from './pcm/format.ts';

/** What `--audio` names. */
export type AudioSource =
  | { kind: 'mic'; device: string | undefined }
  | { kind: 'bytebeat'; path: string }
  | SoundFileSource
  | PipeSource;

export interface SoundFileSource {
  kind: 'file';
  path: string;
  /** For a file with no header. */
  format: PcmFormat | undefined;
}

/** Sound that can be read only once: a named pipe, or stdin where `path` is absent. */
export interface PipeSource {
  kind: 'pipe';
  path: string | undefined;
  format: PcmFormat | undefined;
}

const MIC = /^mic(?::(.*))?$/s;
const BYTEBEAT_FILE = /\.bytebeat$/i;
const RAW_FILE = /\.(raw|pcm)$/i;
const CHOICES = '--audio takes a sound file, a .bytebeat file, mic, mic:NAME, or - for stdin.';

/** Reads the values of `--audio` and `--audio-format`. */
export function resolveSource(text: string, formatText: string | undefined): AudioSource {
  const format = formatText === undefined ? undefined : parsePcmFormat(formatText);
  const source = identify(text, format);
  const rawFile = source.kind === 'file' && RAW_FILE.test(text);
  if (format && source.kind !== 'pipe' && !rawFile) {
    throw new UsageError(
      `--audio-format is for stdin, pipes and .raw or .pcm files. Leave it out for ${text}.`,
    );
  }
  if (rawFile && !format) {
    throw new UsageError(`${text} has no header. Describe it with --audio-format, such as s16le:44100:2.`);
  }
  return source;
}

function identify(text: string, format: PcmFormat | undefined): AudioSource {
  if (text === '-' || text === '/dev/stdin') {
    if (process.stdin.isTTY) {
      throw new UsageError('Nothing is piped to stdin. Use it like this: generator | glisten --audio - ...');
    }
    return { kind: 'pipe', path: undefined, format };
  }
  const mic = MIC.exec(text);
  if (mic) return { kind: 'mic', device: mic[1]?.trim() || undefined };
  const stats = statFile(text);
  if (stats.isFIFO()) return { kind: 'pipe', path: text, format };
  if (!stats.isFile()) throw new UserError(`${text} is not a file. ${CHOICES}`);
  return BYTEBEAT_FILE.test(text) ? { kind: 'bytebeat', path: text } : { kind: 'file', path: text, format };
}

function statFile(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw new UserError(`There is no file "${path}". ${CHOICES}`);
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** The source as a message names it. */
export function nameOf(source: Exclude<AudioSource, { kind: 'mic' }>): string {
  return source.path ?? 'stdin';
}
