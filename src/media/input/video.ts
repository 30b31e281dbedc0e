import { messageOf } from '../../errors.ts';
import { type PlayPosition, placeInLoop } from '../../protocol/frame.ts';
import type { Picture, PictureSource, Playhead, TimedPicture } from '../types.ts';
import { CameraCapture, type Sighting, sharedClock } from './capture.ts';
import type { Layout } from './layout.ts';
import type { FileContext } from './load-file.ts';
import type { Interval } from './picture-ring.ts';
import { freshMemory } from './raw-video.ts';
import { conversionOf, type Video } from './video-probe.ts';
import { TOLERANCE_SECONDS, VideoReader } from './video-reader.ts';

/** About what a new ffmpeg takes to catch up. */
const READY_SECONDS = 0.4;
/** A shorter loop is kept whole, since each lap would take a new ffmpeg. */
const SHORT_SECONDS = 1;
/** So many jumps within a second are a scratch, and no longer cues. */
const SCRATCH_JUMPS = 4;
const JUMP_SECONDS = 1;
/** Below this, a machine's decoder takes more to start than it saves. */
const HARDWARE_PIXELS = 1280 * 720;
const HARDWARE_CODECS = /^(h264|hevc|vp8|vp9|av1|mpeg2video|prores)$/;

/** The files at which the machine's decoder has failed. */
const softwareOnly = new Set<string>();

function suitsHardware({ path, size, codec, input }: Video): boolean {
  const isLarge = size.width * size.height >= HARDWARE_PIXELS;
  return isLarge && HARDWARE_CODECS.test(codec) && !input.includes('-c:v') && !softwareOnly.has(path);
}

function playheadOf({ duration, fps }: Video, shown?: Interval): Playhead {
  return { seconds: shown?.from ?? 0, duration, fps };
}

/** A video in a render, which waits for each picture. */
export class SteppedVideo implements PictureSource {
  private readonly reader: VideoReader;
  private shown?: TimedPicture;
  private isFresh = false;

  constructor(
    private readonly video: Video,
    layout: Layout,
    private readonly context: FileContext,
  ) {
    let memory: Uint8Array | undefined;
    let memoryFor: object | undefined;
    // Always in software, so that every machine gives the same pixels.
    this.reader = new VideoReader(video, layout, {
      allocate(shape) {
        if (!memory || shape !== memoryFor) [memory, memoryFor] = [freshMemory(shape), shape];
        return memory;
      },
      onDamage: context.fault,
    });
  }

  get playhead(): Playhead {
    return playheadOf(this.video, this.shown);
  }

  async seek({ seconds, rate }: PlayPosition): Promise<void> {
    if (rate < 0) this.context.note(conversionOf(this.video, "can't reverse quickly, so the render is slow"));
    const fresh = await this.reader.advanceTo(this.reader.place(seconds));
    this.shown = fresh ?? this.shown;
    this.isFresh ||= fresh !== undefined;
  }

  take(): Picture | undefined {
    const picture = this.isFresh ? this.shown?.picture : undefined;
    this.isFresh = false;
    return picture;
  }

  close(): void {
    this.reader.close();
  }
}

/** A video on stage. While it is idle no ffmpeg runs, and its first pictures wait in memory. */
export class LiveVideo implements PictureSource {
  private capture?: CameraCapture;
  private ready: TimedPicture[] = [];
  private preparing?: VideoReader;
  /** Once for each spell of idleness, or a position that is bound to a knob would keep it decoding. */
  private mayPrepare = true;
  private last?: Sighting;
  private jumps: number[] = [];
  private shown?: Interval;

  constructor(
    private readonly video: Video,
    private readonly layout: Layout,
    private readonly context: FileContext,
  ) {}

  get bytes(): number {
    return this.preparing || !this.last ? Infinity : this.readyBytes();
  }

  get playhead(): Playhead {
    return playheadOf(this.video, this.shown);
  }

  follow(position: PlayPosition): void {
    const now = { ...position, at: sharedClock() };
    const { last } = this;
    this.last = now;
    const isShort = this.video.duration < SHORT_SECONDS;
    if (position.idle) {
      this.rest();
      while (this.ready.length > 1 && this.readyBytes() > this.context.allowance()) this.ready.pop();
    }
    if (position.idle || (isShort && !last)) this.prepare(isShort ? 0 : this.place());
    if (position.idle || this.isWhole() || (isShort && this.preparing)) return;
    this.mayPrepare = true;
    this.capture ??= this.play();
    this.capture.send(now);
    if (position.rate < 0 || (last && !last.idle && this.isScratch(last, now)))
      this.context.note(
        conversionOf(this.video, "can't reverse or scratch, and shows only a few pictures a second"),
      );
  }

  async seek(position: PlayPosition): Promise<void> {
    this.follow(position);
  }

  take(): Picture | undefined {
    const [time, { duration }] = [this.place(), this.video];
    const distance = ({ from, to }: Interval): number =>
      from <= time && time < to
        ? -1
        : Math.min(placeInLoop(time - to, duration), placeInLoop(from - time, duration));
    const decoded = this.capture?.ring?.read(distance);
    const [best] = [...this.ready, ...(decoded ? [decoded] : [])].sort((a, b) => distance(a) - distance(b));
    // While the decoder is on its way, the picture that is there may be nearer than any other.
    if (!best || (this.shown && distance(this.shown) <= distance(best))) return undefined;
    this.shown = { from: best.from, to: best.to };
    return best.picture;
  }

  close(): void {
    this.rest();
    this.preparing?.close();
    this.preparing = undefined;
  }

  private place(): number {
    return placeInLoop((this.last?.seconds ?? 0) + TOLERANCE_SECONDS, this.video.duration);
  }

  private readyBytes(): number {
    return this.ready.reduce((sum, { picture }) => sum + picture.pixels.length, 0);
  }

  private isWhole(): boolean {
    return this.ready[0]?.from === 0 && this.ready.at(-1)?.to === this.video.duration;
  }

  private isScratch(before: Sighting, { seconds, rate, at }: Sighting): boolean {
    const moved = seconds - before.seconds;
    const isJump = moved < 0 || moved > rate * (at - before.at) + JUMP_SECONDS;
    this.jumps = [...this.jumps.filter((time) => at - time < 1), ...(isJump ? [at] : [])];
    return this.jumps.length >= SCRATCH_JUMPS;
  }

  private rest(): void {
    this.capture?.send('stop');
    this.capture = this.shown = undefined;
  }

  private play(): CameraCapture {
    const { video, layout } = this;
    const hardware = suitsHardware(video);
    const capture = new CameraCapture({ video, layout, hardware }, (report) => {
      if (report.type === 'noHardware') softwareOnly.add(video.path);
      if (report.type === 'slow')
        this.context.note(conversionOf(video, "this machine can't decode fast enough"));
      if (report.type === 'fault') this.context.fault(report.cause);
    });
    void capture.ended.then((reason) => this.capture === capture && this.context.fault(reason));
    return capture;
  }

  private prepare(from: number): void {
    const [first] = this.ready;
    const isReady = this.isWhole() || (first && first.from <= from && from < first.to);
    if (!this.mayPrepare || this.preparing || isReady) return;
    this.mayPrepare = false;
    let scratch: Uint8Array | undefined;
    const reader = new VideoReader(this.video, this.layout, {
      allocate: (shape) => (scratch ??= freshMemory(shape)),
    });
    const { duration } = this.video;
    const end = duration < SHORT_SECONDS ? duration : Math.min(duration, from + READY_SECONDS);
    const fill = async (): Promise<void> => {
      for (let next = await reader.advanceTo(from); next; next = await reader.advanceTo(next.to)) {
        this.ready.push(next);
        scratch = undefined;
        if (next.to >= end || this.readyBytes() + next.picture.pixels.length > this.context.allowance())
          return;
      }
    };
    [this.ready, this.preparing] = [[], reader];
    void fill()
      .catch((error) => this.preparing && this.context.fault(messageOf(error)))
      .finally(() => {
        reader.close();
        this.preparing = undefined;
      });
  }
}
