import { UserError } from '../../errors.ts';
import { placeInLoop } from '../../protocol/frame.ts';
import type { Picture, TimedPicture } from '../types.ts';
import type { Layout } from './layout.ts';
import { type Allocate, RawVideo } from './raw-video.ts';
import type { Video } from './video-probe.ts';

/** Matroska rounds times to milliseconds, so a picture may be stamped half a millisecond late. */
export const TOLERANCE_SECONDS = 0.0006;
/** Further ahead than this, starting again at a key frame is quicker than decoding all the way. */
const LONGEST_SKIP_SECONDS = 5;
/** A driver that hangs says nothing. */
const HARDWARE_DEADLINE_MS = 5000;
const DAMAGED = 'some of its pictures are damaged. Copy or export it again';

export interface ReaderOptions {
  /** Asked for each picture, also for those that are passed over. */
  allocate: Allocate;
  /** Whether ffmpeg may try the machine's decoder. After a failure it is not asked to again. */
  hardware?: boolean;
  onNoHardware?(): void;
  onDamage?(cause: string): void;
}

/** One run of ffmpeg. Times are in seconds from the video's first picture. */
interface Run {
  stream: RawVideo;
  hardware: boolean;
  isFromStart: boolean;
  picture?: Picture;
  /** When that picture and the next one begin. */
  time: number;
  nextTime: number;
}

/** Goes through a looping video, to the last picture that begins at or before each time that is asked for. */
export class VideoReader {
  private run?: Run;
  /** Waits at the first picture for the next lap. */
  private spare?: Run;
  private hardware: boolean;
  private closed = false;

  constructor(
    private readonly video: Video,
    private readonly layout: Layout,
    private readonly options: ReaderOptions,
  ) {
    this.hardware = options.hardware ?? false;
  }

  /** Where a playhead is within the loop. */
  place(seconds: number): number {
    return placeInLoop(seconds + TOLERANCE_SECONDS, this.video.duration);
  }

  /** The picture at that place, unless it is the one returned last. */
  async advanceTo(time: number): Promise<TimedPicture | undefined> {
    const run = this.run;
    const isNear =
      run && time >= run.time && time < Math.min(run.nextTime, Number.MAX_VALUE) + LONGEST_SKIP_SECONDS;
    if (isNear && time < run.nextTime) return undefined;
    try {
      const going = isNear ? run : await this.startBefore(time);
      while (going.nextTime <= time) await this.step(going);
      const to = Math.min(going.nextTime, this.video.duration);
      return going.picture && { picture: going.picture, from: going.time, to };
    } catch (error) {
      const usedHardware = this.run?.hardware;
      this.endRuns();
      if (!usedHardware || this.closed) throw error;
      this.hardware = false;
      this.options.onNoHardware?.();
      return this.advanceTo(time);
    }
  }

  /** Starts the ffmpeg for the next lap now, so that the seam does not wait for it. */
  prepareLap(): void {
    if (!this.closed) this.spare ??= this.start(0);
  }

  close(): void {
    this.closed = true;
    this.endRuns();
  }

  private endRuns(): void {
    for (const run of [this.run, this.spare]) run?.stream.kill();
    this.run = this.spare = undefined;
  }

  private async startBefore(time: number): Promise<Run> {
    // Where a format has no index, ffmpeg lands after the time asked for: ask for ever earlier ones.
    for (let margin = 2 / this.video.fps; !this.closed; margin = margin * 4 + 1) {
      const from = time - margin < 1 ? 0 : time - margin;
      this.run?.stream.kill();
      const run = (from === 0 && this.spare) || this.start(from);
      if (run === this.spare) this.spare = undefined;
      this.run = run;
      run.nextTime = await this.timeOfNext(run);
      if (from > 0 && run.nextTime > time && (!run.hardware || (await this.endsWell(run)))) continue;
      await this.step(run);
      // No picture comes before the first, though that may be stamped later than zero.
      if (from === 0) run.time = 0;
      if (run.picture) return run;
      break;
    }
    throw new UserError('none of its pictures can be decoded. Copy or export it again');
  }

  private async endsWell({ nextTime, stream }: Run): Promise<boolean> {
    return nextTime < Infinity || (await stream.finish()).ok;
  }

  private start(from: number): Run {
    const { video, hardware } = this;
    const at = (video.start + from).toFixed(6);
    const seeks = from > 0 && !video.isCounted;
    const stream = new RawVideo({
      ...video.pictures,
      layout: this.layout,
      input: [
        ...(hardware ? ['-hwaccel', 'auto'] : []),
        ...(video.isCounted ? [] : ['-copyts']),
        ...(seeks ? ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', at] : []),
        ...video.input,
      ],
      filters: [
        ...(video.isCounted ? [`settb=AVTB,setpts=N/${video.fps}/TB`] : []),
        ...(from > 0 ? [`trim=start=${at}`] : []),
      ],
    });
    return { stream, hardware, isFromStart: from === 0, time: Infinity, nextTime: Infinity };
  }

  private async timeOfNext({ stream, hardware }: Run): Promise<number> {
    const timer = hardware ? setTimeout(stream.kill, HARDWARE_DEADLINE_MS) : undefined;
    return (await stream.nextTime().finally(() => clearTimeout(timer))) - this.video.start;
  }

  /** Reads the next picture. Throws where ffmpeg was stopped before the video's end. */
  private async step(run: Run): Promise<void> {
    const picture = run.nextTime < Infinity ? await run.stream.read(this.options.allocate) : undefined;
    if (picture) Object.assign(run, { picture, time: run.nextTime });
    run.nextTime = picture ? await this.timeOfNext(run) : Infinity;
    // After a seek, a decoder complains of the pictures that it has missed.
    if (run.stream.isDamaged && run.isFromStart) this.options.onDamage?.(DAMAGED);
    if (run.nextTime < Infinity) return;
    const { ok, reason, tooOld, wasKilled } = await run.stream.finish();
    if (ok) return;
    // ffmpeg also fails when it has come to the end, and most of what it met on the way was damaged.
    if (picture && !wasKilled && !run.hardware) this.options.onDamage?.(DAMAGED);
    else if (run.picture || tooOld) throw new Error(reason);
  }
}
