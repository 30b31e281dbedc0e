import { type Say, UserError } from '../errors.ts';
import { hasFfmpeg } from '../system/ffmpeg.ts';
import { missingPart } from '../system/parts.ts';
import { LiveBytebeat } from './bytebeat/live.ts';
import { Listener } from './listener.ts';
import { Capture } from './live/capture.ts';
import { reportLoss } from './live/notices.ts';
import { PipePacer } from './live/pipe-pacer.ts';
import { Playback } from './live/playback.ts';
import type { LiveContext, SoundPacer } from './live/types.ts';
import type { SoundStream } from './pcm/stereo.ts';
import { type AudioSource, nameOf, resolveSource } from './source.ts';
import { loopFile } from './sources/file.ts';
import { readMicrophone } from './sources/microphone.ts';
import { readPipe } from './sources/pipe.ts';
import type { AudioFeed } from './types.ts';

/** Sound keeps flowing between frames, and while there are none. */
const TICK_MS = 20;
/** A long file is opened again for each time round, and this covers the wait. */
const FILE_RESERVE_SECONDS = 2;
/** All that has been made must play before an edit is heard. */
const BYTEBEAT_RESERVE_SECONDS = 0.12;

export interface LiveAudioOptions {
  source: string;
  format?: string;
  mute: boolean;
  /** Positive where the projector is late, so that the picture has to run ahead. */
  offsetMs: number;
  /** The show's clock, in seconds. */
  clock(): number;
  info: Say;
  warn: Say;
  /** Gets exactly the mono samples that are analysed, with the show's clock at the first of them. */
  onSamples?(samples: Float32Array, clock: number): void;
}

/** Waits only to know that a file can be played, and throws a UserError if it can't. */
export async function openLiveAudio(options: LiveAudioOptions): Promise<AudioFeed> {
  const { mute, clock, info, warn, onSamples } = options;
  const listener = new Listener();
  const stop = new AbortController();
  const analyse = (samples: Float32Array, at: number): void => {
    listener.push(samples);
    onSamples?.(samples, at);
  };
  const context = { mute, clock, info, warn, analyse, offset: options.offsetMs / 1000, signal: stop.signal };
  const pacer = await startSource(resolveSource(options.source, options.format), context);

  const ticker = setInterval(() => pacer.advance(clock()), TICK_MS);
  return {
    read: (now) => listener.read(pacer.advance(now)),
    texture: (name) => listener.texture(name),
    close: () => {
      clearInterval(ticker);
      stop.abort();
    },
  };
}

async function startSource(source: AudioSource, context: LiveContext): Promise<SoundPacer> {
  const { signal } = context;
  switch (source.kind) {
    case 'mic':
      return startMicrophone(source.device, context);
    case 'pipe':
      return new PipePacer(nameOf(source), readPipe(source, signal), context);
    case 'file':
      return startPlayback(source.path, loopFile(source, signal), FILE_RESERVE_SECONDS, context);
    case 'bytebeat': {
      const stream = new LiveBytebeat(source.path, context, signal).play();
      return startPlayback(source.path, stream, BYTEBEAT_RESERVE_SECONDS, context);
    }
  }
}

async function startPlayback(
  name: string,
  stream: SoundStream,
  reserve: number,
  context: LiveContext,
): Promise<SoundPacer> {
  const openedAt = context.clock();
  const { done, value } = await stream.next();
  return new Playback({ name, opening: done ? [] : [value], stream, reserve }, context, openedAt);
}

function startMicrophone(device: string | undefined, context: LiveContext): SoundPacer {
  if (!hasFfmpeg()) throw new UserError(missingPart('ffmpeg'));
  const capture = new Capture(context);
  const record = async (): Promise<void> => {
    for await (const block of readMicrophone(device, context, context.signal)) capture.push(block);
  };
  record().catch((error: unknown) => reportLoss(error, context));
  return capture;
}
