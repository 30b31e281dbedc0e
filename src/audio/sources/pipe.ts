import { constants, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { addAbortSignal, type Readable } from 'node:stream';
import { messageOf, UserError } from '../../errors.ts';
import { ByteReader } from '../pcm/byte-reader.ts';
import { readRaw } from '../pcm/raw.ts';
import type { SoundStream } from '../pcm/stereo.ts';
import { readWav, WAV_SIGNATURE } from '../pcm/wav.ts';
import { nameOf, type PipeSource } from '../source.ts';
import { readThroughFfmpeg } from './ffmpeg.ts';

const SIGNATURE_BYTES = 12;
/** Tagged MP3, FLAC, Ogg, AIFF, AU, CAF, and bare MP3 or AAC frames. */
const ENCODED_SIGNATURE = /^(ID3|fLaC|OggS|FORM|\.snd|caff|\xff[\xf1-\xf3\xf9-\xfb])/;

/** Reads stdin or a named pipe to its end. A WAV header wins over `--audio-format`. */
export async function* readPipe(source: PipeSource, signal: AbortSignal): SoundStream {
  const name = nameOf(source);
  const pipe = addAbortSignal(signal, source.path ? openNamedPipe(source.path) : process.stdin);
  const reader = new ByteReader(pipe);
  const signature = (await reader.peek(SIGNATURE_BYTES)).toString('latin1');
  if (signature === '') throw new UserError(`No sound came on ${name}. Check the program that writes it.`);

  if (WAV_SIGNATURE.test(signature)) yield* readWav(reader, name);
  else if (source.format) yield* readRaw(reader, source.format);
  else if (ENCODED_SIGNATURE.test(signature)) {
    const explain = (reason: string): string =>
      `Cannot decode ${name}: ${reason}. If it is raw PCM, describe it with --audio-format.`;
    const args = ['-protocol_whitelist', 'pipe', '-i', 'pipe:0'];
    yield* readThroughFfmpeg({ args, bytes: reader.rest(), explain }, signal);
  } else {
    throw new UserError(
      `The sound on ${name} has no WAV header. Describe it with --audio-format, such as u8:8000:1.`,
    );
  }
}

/** As a socket, because a file stream would block a thread until the writer comes, and so block our exit. */
function openNamedPipe(path: string): Readable {
  try {
    return new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  } catch (error) {
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}
