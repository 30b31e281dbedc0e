import { ANALYSIS_RATE } from '../types.ts';
import type { ByteReader } from './byte-reader.ts';
import { ENCODINGS, type PcmFormat } from './format.ts';
import { Resampler } from './resampler.ts';
import type { SoundStream, Stereo } from './stereo.ts';

/** No block is longer, so that converting one never holds up a frame. */
const BLOCK_SECONDS = 0.05;
/** Float sound may pass 1, but by this much it is garbage, which would deafen the automatic gain. */
const MAX_AMPLITUDE = 16;

/** Reads headerless PCM, to the end or for `byteCount` bytes. */
export async function* readRaw(
  reader: ByteReader,
  format: PcmFormat,
  byteCount: number = Infinity,
): SoundStream {
  const frameBytes = ENCODINGS[format.encoding].bytes * format.channels;
  const blockBytes = frameBytes * Math.ceil(format.rate * BLOCK_SECONDS);
  const resampler = format.rate === ANALYSIS_RATE ? undefined : new Resampler(format.rate);
  let left = byteCount;
  while (left >= frameBytes) {
    const bytes = await reader.readUnits(frameBytes, Math.min(left, blockBytes));
    if (bytes.length === 0) break;
    left -= bytes.length;
    const sound = toStereo(bytes, format);
    yield resampler?.push(sound) ?? sound;
  }
  if (resampler) yield resampler.flush();
  await reader.skip(left);
}

/** Channels after the second go to both sides, so that the mono mix is the mean of them all. */
function toStereo(bytes: Buffer, { encoding, littleEndian, channels }: PcmFormat): Stereo {
  const { bytes: width, read } = ENCODINGS[encoding];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const sample = (index: number): number =>
    Math.max(-MAX_AMPLITUDE, Math.min(MAX_AMPLITUDE, read(view, index * width, littleEndian))) || 0;

  const frames = bytes.length / width / channels;
  const sound = new Float32Array(2 * frames);
  for (let frame = 0; frame < frames; frame++) {
    const first = frame * channels;
    if (channels === 1) {
      sound[2 * frame] = sound[2 * frame + 1] = sample(first);
      continue;
    }
    let others = 0;
    for (let channel = 2; channel < channels; channel++) others += sample(first + channel);
    sound[2 * frame] = (2 * sample(first) + others) / channels;
    sound[2 * frame + 1] = (2 * sample(first + 1) + others) / channels;
  }
  return sound;
}
