import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, messageOf, UserError } from '../errors.ts';
import type { DataTexture } from '../protocol/frame.ts';
import { Listener } from './listener.ts';
import { bytesOf, framesIn, type SoundStream, toFrames, toMono, toSeconds } from './pcm/stereo.ts';
import { wavHeader } from './pcm/wav.ts';
import { encodableSound } from './sound-track.ts';
import { type AudioSource, nameOf, resolveSource } from './source.ts';
import { readRecorded } from './sources/recorded.ts';
import type { AudioFeatures, AudioFeed } from './types.ts';

/** A pipe that runs on past this, when no length is given, is taken to be endless. It spools to 2.5 GB. */
const MAX_PIPE_HOURS = 2;
const SILENCE = new Float32Array(4096);

export interface OfflineAudioOptions {
  source: string;
  format?: string;
  offsetMs: number;
  /** The last second that the render needs, if it knows. A pipe may be endless, and is read no further. */
  until?: number;
}

/** Sound for a render, which waits for it. */
export interface OfflineAudio extends AudioFeed {
  /** Analyses the source up to that second, plus the offset. After its end there is silence. */
  advance(clock: number): Promise<void>;
  /** In seconds; undefined for a formula, which has no end. */
  readonly duration: number | undefined;
  /** A file for ffmpeg that holds the sound from 0 to at least `seconds`, or to its end. Gone after `close`. */
  soundtrack(seconds: number): Promise<string>;
}

export async function openOfflineAudio(options: OfflineAudioOptions): Promise<OfflineAudio> {
  const audio = new RecordedAudio(resolveSource(options.source, options.format), options.offsetMs / 1000);
  try {
    await audio.prepare(options.until);
    return audio;
  } catch (error) {
    audio.close();
    throw error;
  }
}

class RecordedAudio implements OfflineAudio {
  duration: number | undefined;
  private readonly listener = new Listener();
  private readonly stop = new AbortController();
  private stream: SoundStream | undefined;
  private unheard: Float32Array = new Float32Array(0);
  /** Frames analysed so far. */
  private position = 0;
  private scratch: string | undefined;
  private spooled = 0;

  constructor(
    private source: AudioSource,
    private readonly offset: number,
  ) {}

  /** Finds the length, and any fault, before the first frame is drawn. */
  async prepare(until: number | undefined): Promise<void> {
    const { source } = this;
    if (source.kind === 'pipe') {
      const limit = until === undefined ? MAX_PIPE_HOURS * 3600 : until + Math.max(0, this.offset);
      const { path, seconds } = await this.spool(limit);
      if (until === undefined && seconds >= limit) {
        throw new UserError(`${nameOf(source)} runs on past ${MAX_PIPE_HOURS} hours. Give --duration.`);
      }
      this.source = { kind: 'file', path, format: undefined };
      this.duration = seconds;
    } else if (source.kind === 'file') {
      // Headers only estimate the length, and a VBR MP3's can be far off.
      let frames = 0;
      for await (const block of this.open()) frames += framesIn(block);
      this.duration = toSeconds(frames);
    }
    this.unheard = await this.nextBlock();
  }

  async advance(clock: number): Promise<void> {
    const target = toFrames(clock + this.offset);
    while (this.position < target) {
      if (this.unheard.length === 0) this.unheard = await this.nextBlock();
      const samples = this.unheard.subarray(0, target - this.position);
      this.listener.push(samples);
      this.unheard = this.unheard.subarray(samples.length);
      this.position += samples.length;
    }
  }

  read(): AudioFeatures {
    return this.listener.read();
  }

  texture(name: string): DataTexture | undefined {
    return this.listener.texture(name);
  }

  async soundtrack(seconds: number): Promise<string> {
    const { source } = this;
    if (source.kind !== 'file' || source.format) return (await this.spool(seconds)).path;
    // What has been spooled from a pipe is clean already.
    return this.scratch && source.path.startsWith(this.scratch)
      ? source.path
      : encodableSound(source.path, seconds, () => this.scratchFile());
  }

  readonly close = (): void => {
    this.stop.abort();
    process.off('exit', this.close);
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  };

  private open(): SoundStream {
    return readRecorded(this.source, this.stop.signal);
  }

  private async nextBlock(): Promise<Float32Array> {
    this.stream ??= this.open();
    const { done, value } = await this.stream.next();
    return done ? SILENCE : toMono(value);
  }

  /** Writes the start of the source to a temporary WAV file. */
  private async spool(limit: number): Promise<{ path: string; seconds: number }> {
    const stream = this.open();
    const wanted = Math.max(1, toFrames(limit));
    let frames = 0;
    async function* wav(): AsyncGenerator<Buffer, void> {
      yield wavHeader();
      for await (const block of stream) {
        const part = block.subarray(0, 2 * (wanted - frames));
        frames += framesIn(part);
        yield bytesOf(part);
        if (frames === wanted) return;
      }
    }
    try {
      const path = this.scratchFile();
      await pipeline(wav(), createWriteStream(path));
      return { path, seconds: toSeconds(frames) };
    } catch (error) {
      if (!codeOf(error)) throw error;
      throw new UserError(`Cannot keep the sound in ${tmpdir()}: ${messageOf(error)}. Set TMPDIR elsewhere.`);
    }
  }

  private scratchFile(): string {
    if (!this.scratch) {
      this.scratch = mkdtempSync(join(tmpdir(), 'glisten-audio-'));
      process.once('exit', this.close);
    }
    return join(this.scratch, `${this.spooled++}.wav`);
  }
}
