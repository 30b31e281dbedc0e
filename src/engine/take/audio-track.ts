import { type FileHandle, open } from 'node:fs/promises';
import { ANALYSIS_RATE } from '../../audio/types.ts';
import type { WriteQueue } from './write-queue.ts';

export const SAMPLE_BYTES: number = Float32Array.BYTES_PER_ELEMENT;
/** It states no length, so the file is whole at every moment. These very bytes are part of the format. */
export const AUDIO_HEADER: Buffer = Buffer.from(
  'RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0' +
    // Floats, one channel, 44100 samples and 176400 bytes a second, 4 bytes and 32 bits a sample.
    '\x03\0\x01\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x20\0' +
    'data\xff\xff\xff\xff',
  'latin1',
);
/** Sound that arrives this near to its place is joined on, so that jitter makes no clicks. */
const SLACK_SAMPLES = 0.01 * ANALYSIS_RATE;

/** The sound of a take: a mono WAV in which sample n was heard at n / ANALYSIS_RATE on the show's clock. */
export class AudioTrack {
  private file: FileHandle | undefined;
  private length = 0;

  constructor(
    private readonly path: string,
    private readonly queue: WriteQueue,
  ) {}

  /** `clock` is that of the first sample. */
  add(samples: Float32Array, clock: number): void {
    const due = Math.round(clock * ANALYSIS_RATE);
    const start = Math.abs(due - this.length) > SLACK_SAMPLES ? due : this.length;
    const overlap = Math.max(0, this.length - start);
    if (overlap >= samples.length) return;
    const bytes = Buffer.from(samples.slice(overlap).buffer);
    // A gap is left unwritten, which reads as silence.
    const position = AUDIO_HEADER.length + (start + overlap) * SAMPLE_BYTES;
    this.length = start + samples.length;
    this.queue.add(bytes.length, () => this.write(bytes, position));
  }

  async sync(): Promise<void> {
    await this.file?.datasync();
  }

  async close(): Promise<void> {
    await this.file?.close();
  }

  private async write(bytes: Buffer, position: number): Promise<void> {
    if (!this.file) {
      this.file = await open(this.path, 'wx');
      await this.write(AUDIO_HEADER, 0);
    }
    // A disk that fills up takes a part of the bytes, and fails only the next write.
    for (let done = 0; done < bytes.length; ) {
      done += (await this.file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    }
  }
}
