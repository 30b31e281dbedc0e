import { type FileHandle, open } from 'node:fs/promises';

export const SAMPLE_BYTES: number = Float32Array.BYTES_PER_ELEMENT;
/** It states no length, so the file is whole at every moment. These very bytes are part of the format. */
export const AUDIO_HEADER: Buffer = Buffer.from(
  'RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0' +
    // Floats, one channel, 44100 samples and 176400 bytes a second, 4 bytes and 32 bits a sample.
    '\x03\0\x01\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x20\0' +
    'data\xff\xff\xff\xff',
  'latin1',
);

/** The sound of a take: a mono WAV file, made when the first sound comes. */
export class AudioTrack {
  private file: FileHandle | undefined;

  constructor(private readonly path: string) {}

  /** Samples that are never written read as silence. */
  async write(samples: Float32Array, index: number): Promise<void> {
    if (!this.file) {
      this.file = await open(this.path, 'wx');
      await this.file.writeFile(AUDIO_HEADER);
    }
    const position = AUDIO_HEADER.length + index * SAMPLE_BYTES;
    const bytes = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
    // A disk that fills up takes a part of the bytes, and fails only the next write.
    for (let done = 0; done < bytes.length; ) {
      done += (await this.file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    }
  }

  async sync(): Promise<void> {
    await this.file?.datasync();
  }

  async close(): Promise<void> {
    await this.file?.close();
  }
}
