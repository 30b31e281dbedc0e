import { Readable } from 'node:stream';
import { UserError } from '../../errors.ts';
import { startFfmpeg } from '../../system/ffmpeg.ts';
import { ByteReader } from '../pcm/byte-reader.ts';
import type { SoundStream } from '../pcm/stereo.ts';
import { readWav } from '../pcm/wav.ts';
import { ANALYSIS_RATE } from '../types.ts';

/** Channels are left as they are: ffmpeg's own downmix drops the LFE and refuses unnamed layouts. */
const OUTPUT = `-map 0:a:0 -ar ${ANALYSIS_RATE} -c:a pcm_f32le -flush_packets 1 -f wav pipe:1`.split(' ');
const NO_SOUND_TRACK = /matches no streams/;

export interface FfmpegInput {
  /** Up to and including `-i` and its value. */
  args: string[];
  filter?: string;
  /** What to feed to `pipe:0`. */
  bytes?: AsyncIterable<Uint8Array>;
  /** Words the error, given ffmpeg's reason. */
  explain(reason: string): string;
}

/** The first sound track of anything that ffmpeg opens. ffmpeg ends with the stream, or on the signal. */
export async function* readThroughFfmpeg(input: FfmpegInput, signal: AbortSignal): SoundStream {
  signal.throwIfAborted();
  const stdin = input.bytes ? 'pipe' : 'ignore';
  const filter = input.filter ? ['-af', input.filter] : [];
  const { child, ended, kill } = startFfmpeg([...input.args, ...filter, ...OUTPUT], { stdin });
  signal.addEventListener('abort', kill);
  try {
    if (input.bytes && child.stdin) Readable.from(input.bytes).on('error', kill).pipe(child.stdin);
    if (child.stdout) yield* readWav(new ByteReader(child.stdout), "ffmpeg's output");
    const { ok, log, reason } = await ended;
    if (!ok) throw new UserError(input.explain(NO_SOUND_TRACK.test(log) ? 'it has no sound track' : reason));
  } finally {
    signal.removeEventListener('abort', kill);
    kill();
  }
}
