import { UsageError } from '../../errors.ts';
import { readBytebeat } from '../bytebeat/stream.ts';
import type { SoundStream } from '../pcm/stereo.ts';
import type { AudioSource } from '../source.ts';
import { readFile } from './file.ts';
import { readPipe } from './pipe.ts';

/** Reads a source once from its start, as fast as it is taken. The signal frees all that it holds. */
export function readRecorded(source: AudioSource, signal: AbortSignal): SoundStream {
  switch (source.kind) {
    case 'file':
      return readFile(source, signal);
    case 'pipe':
      return readPipe(source, signal);
    case 'bytebeat':
      return readBytebeat(source.path, signal);
    case 'mic':
      throw new UsageError('A microphone works only in a live show. Record it first, and give the file.');
  }
}
