import { type SoundStream, type Stereo, toFrames, toMono, toSeconds } from '../pcm/stereo.ts';
import { endOfSound, reportLoss } from './notices.ts';
import { Patience } from './patience.ts';
import { SoundQueue } from './sound-queue.ts';
import { playOnSpeakers, SPEAKER_LEAD_SECONDS } from './speakers.ts';
import { type LiveContext, MAX_CATCH_UP_SECONDS, type SoundPacer } from './types.ts';

/** The picture waits no longer for the speakers. They then join in where the sound has got to. */
const SPEAKER_WAIT_SECONDS = 3;

export interface PlaybackSource {
  name: string;
  /** What has been taken from the stream already. */
  opening: Stereo[];
  stream: SoundStream;
  /** Seconds to keep in hand: enough to ride out the source's pauses, and no more if it can be edited. */
  reserve: number;
}

/**
 * Sound that could come faster than real time. The show's clock paces it and the speakers follow that
 * clock, so no fault of theirs can hold up the picture.
 */
export class Playback implements SoundPacer {
  private readonly queue = new SoundQueue();
  private readonly patience = new Patience();
  /** When the picture sees frame 0. It is heard `offset` later. Unknown until the speakers are ready. */
  private origin: number | undefined;
  private analysed = 0;
  /** The closest that the source has come, in frames, since it fell behind. */
  private leastMissing = Infinity;
  private ended = false;
  /** Said once, when the sound first runs out. */
  private explainGap: (() => void) | undefined;
  private wake: () => void = () => {};

  constructor(
    private readonly source: PlaybackSource,
    private readonly context: LiveContext,
    private readonly openedAt: number = context.clock(),
  ) {
    this.explainGap = () => context.warn(`The sound from ${source.name} is not keeping up, so it has gaps.`);
    for (const block of source.opening) this.queue.push(block);
    context.signal.addEventListener('abort', () => this.wake());
    void this.fill();
    if (context.mute) this.startUnheard();
    else {
      const track = {
        frameAt: (heard: number): number | undefined => this.frameHeardAt(heard),
        slice: (from: number, count: number): Stereo => this.queue.slice(from, count),
        onUnavailable: (): void => this.startUnheard(),
      };
      playOnSpeakers(track, context);
    }
  }

  advance(now: number): number {
    if (this.origin === undefined && now > this.openedAt + SPEAKER_WAIT_SECONDS) this.origin = now;
    if (this.origin === undefined) return 0;
    const { offset, analyse } = this.context;
    const behind = now - this.origin - toSeconds(this.analysed);
    // After a long pause, such as a laptop's sleep, the sound goes on from where it was.
    if (behind > MAX_CATCH_UP_SECONDS + Math.max(0, offset)) this.origin += behind;

    const due = toFrames(now - this.origin);
    this.fillGap(due, now);
    const count = Math.min(due, this.queue.end) - this.analysed;
    if (count > 0) {
      analyse(toMono(this.queue.slice(this.analysed, count)), this.origin + toSeconds(this.analysed));
      this.analysed += count;
    }
    this.queue.dropBefore(this.analysed - toFrames(Math.max(0, offset)));
    this.wake();
    return toSeconds(Math.max(0, due - this.analysed));
  }

  /** With nothing to wait for, the sound's seconds are the show's, as they are in a render. */
  private startUnheard(): void {
    this.origin ??= this.openedAt - this.context.offset;
  }

  private frameHeardAt(heard: number): number | undefined {
    const { offset, clock } = this.context;
    if (this.origin === undefined && this.queue.end === 0) return undefined;
    this.origin ??= Math.max(heard - offset, clock());
    return toFrames(heard - offset - this.origin);
  }

  /** How many frames before the analysis the speakers need them. */
  private get speakerLead(): number {
    const { mute, offset } = this.context;
    return mute ? 0 : toFrames(Math.max(0, SPEAKER_LEAD_SECONDS - offset));
  }

  private fillGap(due: number, now: number): void {
    const missing = due + this.speakerLead - this.queue.end;
    const isOnTime = missing <= 0 || this.queue.end === 0;
    // A source that started late is given its time for as long as it is catching up.
    if (isOnTime || missing < this.leastMissing) this.patience.renew();
    this.leastMissing = isOnTime ? Infinity : Math.min(missing, this.leastMissing);
    if (isOnTime || !(this.ended || this.patience.hasRunOut(now))) return;
    this.leastMissing = 0;
    this.queue.push(new Float32Array(2 * missing));
    this.explainGap?.();
    this.explainGap = undefined;
  }

  private async fill(): Promise<void> {
    const { source, context, queue } = this;
    const inHand = this.speakerLead + toFrames(source.reserve);
    try {
      for await (const block of source.stream) {
        queue.push(block);
        while (queue.end >= this.dueNow() + inHand && !context.signal.aborted) {
          await new Promise<void>((resolve) => {
            this.wake = resolve;
          });
        }
        context.signal.throwIfAborted();
      }
      this.explainGap = () => context.info(endOfSound(source.name));
    } catch (error) {
      this.explainGap = undefined;
      reportLoss(error, context);
    }
    this.ended = true;
  }

  private dueNow(): number {
    const seconds = this.origin === undefined ? 0 : this.context.clock() - this.origin;
    return Math.min(toFrames(Math.max(0, seconds)), this.analysed + toFrames(MAX_CATCH_UP_SECONDS));
  }
}
