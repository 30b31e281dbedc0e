import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf, messageOf, UserError } from '../../errors.ts';
import { ByteReader } from '../pcm/byte-reader.ts';
import type { PcmFormat } from '../pcm/format.ts';
import { readRaw } from '../pcm/raw.ts';
import { framesIn, type SoundStream, type Stereo, toFrames } from '../pcm/stereo.ts';
import { soundInput } from '../sound-track.ts';
import type { SoundFileSource } from '../source.ts';
import { readThroughFfmpeg } from './ffmpeg.ts';

/** A file this short loops from memory, because starting ffmpeg may take longer than playing it. */
const MAX_KEPT_FRAMES: number = toFrames(30);

/** Reads a file once. Throws a UserError if it holds no sound. */
export async function* readFile({ path, format }: SoundFileSource, signal: AbortSignal): SoundStream {
  let empty = true;
  for await (const block of format ? readRawFile(path, format, signal) : decodeFile(path, signal)) {
    if (block.length === 0) continue;
    empty = false;
    yield block;
  }
  if (empty) throw new UserError(`${path} holds no sound. Check that it was saved in full.`);
}

/** Reads a file again and again, with no gap. */
export async function* loopFile(source: SoundFileSource, signal: AbortSignal): SoundStream {
  const kept: Stereo[] = [];
  let frames = 0;
  for await (const block of readFile(source, signal)) {
    frames += framesIn(block);
    if (frames <= MAX_KEPT_FRAMES) kept.push(block);
    else kept.length = 0;
    yield block;
  }
  for (;;) yield* kept.length > 0 ? kept : readFile(source, signal);
}

async function* decodeFile(path: string, signal: AbortSignal): SoundStream {
  const explain = (reason: string): string =>
    `Cannot play ${path}: ${reason.replace(`${resolve(path)}: `, '')}. ` +
    'Give a sound file that ffmpeg reads, such as WAV, FLAC, MP3 or Opus.';
  yield* readThroughFfmpeg({ ...(await soundInput(path)), explain }, signal);
}

async function* readRawFile(path: string, format: PcmFormat, signal: AbortSignal): SoundStream {
  try {
    yield* readRaw(new ByteReader(createReadStream(path, { signal })), format);
  } catch (error) {
    throw codeOf(error) ? new UserError(`Cannot read ${path}: ${messageOf(error)}`) : error;
  }
}
