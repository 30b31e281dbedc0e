import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { type Ffmpeg, startFfmpeg } from '../../system/ffmpeg.ts';
import type { Picture } from '../types.ts';
import { byteLength, type Layout } from './layout.ts';
import { pamOutput, readPam } from './pam.ts';
import type { Video } from './video-probe.ts';

/** Logs each picture's timestamp, in microseconds, before the picture itself is written. */
const LOG_TIMES = ['settb=AVTB', 'showinfo=checksum=0'];
const LOGGED_TIME = /^\[Parsed_showinfo.*\] n: *\d+ pts: *(\S+)/;

/** One run of ffmpeg through a video, read a picture at a time. The full pipe holds it back. */
export class VideoDecoder {
  /** The picture last read. The next one is written over it. */
  picture: Picture | undefined;
  /** When that picture and the next one begin, in seconds from the video's first picture. */
  time = Infinity;
  nextTime = Infinity;

  private readonly ffmpeg: Ffmpeg;
  private readonly pictures: AsyncGenerator<Picture, void>;
  private readonly log: AsyncIterator<string>;

  /**
   * Starts at a key frame near `from`. Most formats give one before it, but not all. Times count from
   * `start`, the timestamp of the video's first picture.
   */
  constructor(
    video: Video,
    private readonly start: number,
    layout: Layout,
    from: number,
  ) {
    const seek =
      from > 0 ? ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', (start + from).toFixed(6)] : [];
    const args = ['-copyts', ...seek, ...video.input, ...pamOutput(layout, LOG_TIMES)];
    this.ffmpeg = startFfmpeg(args, { logLevel: 'info' });
    const { stdout, stderr } = this.ffmpeg.child;
    this.pictures = readPam(
      stdout as Readable,
      (size) => this.picture?.pixels ?? new Uint8Array(byteLength(size)),
    );
    this.log = createInterface({ input: stderr as Readable })[Symbol.asyncIterator]();
  }

  /** Reads the next picture, if there is one. Throws where ffmpeg was stopped before the video's end. */
  async advance(): Promise<void> {
    const { value: picture } = await this.pictures.next();
    if (picture) {
      this.time = this.picture ? this.nextTime : await this.readTime();
      this.picture = picture;
    }
    this.nextTime = picture ? await this.readTime() : Infinity;
    if (this.nextTime === Infinity) await this.finish();
  }

  close(): void {
    this.ffmpeg.kill();
  }

  private async readTime(): Promise<number> {
    for (let line = await this.log.next(); !line.done; line = await this.log.next()) {
      const microseconds = LOGGED_TIME.exec(line.value)?.[1];
      if (microseconds) return (Number(microseconds) || 0) / 1e6 - this.start;
    }
    return Infinity;
  }

  private async finish(): Promise<void> {
    await this.pictures.return();
    const { ok, reason, tooOld } = await this.ffmpeg.ended;
    // Where not even one picture came, the caller knows more than the last line of the log.
    if (!ok && (this.picture || tooOld)) throw new Error(reason);
  }
}
