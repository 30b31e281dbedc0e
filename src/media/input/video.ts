import { UserError } from '../../errors.ts';
import type { Picture, PictureSource } from '../types.ts';
import { capture } from './capture.ts';
import { placeInLoop } from './clip-source.ts';
import type { Layout } from './layout.ts';
import type { Feed } from './live-source.ts';
import { pamOutput } from './pam.ts';
import { VideoDecoder } from './video-decoder.ts';
import type { Timeline, Video } from './video-probe.ts';

/** Matroska rounds times to milliseconds, so a picture may be stamped half a millisecond late. */
const TOLERANCE_SECONDS = 0.0006;
/** Further ahead than this, starting again at a key frame is quicker than decoding all the way. */
const LONGEST_SKIP_SECONDS = 10;

/** Plays a video in a loop, at its own pace. */
export function videoFeed(video: Video, layout: Layout): Feed {
  // Unlike -re, the filter paces what leaves the decoder, so the loop's seam has no rush and no pause.
  const args = ['-stream_loop', '-1', ...video.input, ...pamOutput(layout, ['realtime=limit=60'])];
  return async (outlet) => {
    throw new UserError((await capture({ args }, outlet)).reason);
  };
}

/** A looping video in a render: it shows the last picture that begins at or before the time sought. */
export class SteppedVideo implements PictureSource {
  private decoder: VideoDecoder | undefined;
  /** No picture comes before the decoder's first, though that may be stamped later than zero. */
  private earliest = Infinity;
  private fresh = false;
  private closed = false;

  constructor(
    private readonly video: Video,
    private readonly timeline: Timeline,
    private readonly layout: Layout,
  ) {}

  take(): Picture | undefined {
    const picture = this.fresh ? this.decoder?.picture : undefined;
    this.fresh = false;
    return picture;
  }

  async seek(seconds: number): Promise<void> {
    const time = placeInLoop(seconds + TOLERANCE_SECONDS, this.timeline.duration);
    let { decoder } = this;
    if (!decoder || time < this.earliest || time > decoder.nextTime + LONGEST_SKIP_SECONDS) {
      decoder = await this.startBefore(time);
    }
    while (decoder.nextTime <= time) {
      await decoder.advance();
      this.earliest = decoder.time;
      this.fresh = true;
    }
  }

  close(): void {
    this.closed = true;
    this.decoder?.close();
  }

  private async startBefore(time: number): Promise<VideoDecoder> {
    // Where a format has no index, ffmpeg lands after the time asked for: ask for ever earlier ones.
    for (let margin = 0; !this.closed; margin = margin * 4 + 1) {
      const from = time - margin < 1 ? 0 : time - margin;
      this.decoder?.close();
      const decoder = new VideoDecoder(this.video, this.timeline.start, this.layout, from);
      this.decoder = decoder;
      await decoder.advance();
      if (from > 0 && decoder.time > time) continue;
      if (!decoder.picture) break;
      this.earliest = from > 0 ? decoder.time : 0;
      this.fresh = true;
      return decoder;
    }
    throw new UserError('none of its pictures can be decoded');
  }
}
