import { toMono } from './pcm/stereo.ts';
import { resolveSource } from './source.ts';
import { readRecorded } from './sources/recorded.ts';

/**
 * A file, `-` or a `.bytebeat` (which never ends) as mono at ANALYSIS_RATE, decoded only as fast as it is
 * taken. Faults are thrown as UserErrors.
 */
export async function* decodeAudio(
  source: string,
  { format }: { format?: string } = {},
): AsyncIterable<Float32Array> {
  const stop = new AbortController();
  try {
    for await (const block of readRecorded(resolveSource(source, format), stop.signal)) yield toMono(block);
  } finally {
    stop.abort();
  }
}
