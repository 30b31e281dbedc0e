import { framesIn, type SoundStream, type Stereo, toSeconds } from '../pcm/stereo.ts';
import { Capture } from './capture.ts';
import { endOfSound, reportLoss } from './notices.ts';
import { Playback } from './playback.ts';
import type { LiveContext, SoundPacer } from './types.ts';

/** How far a live source may get ahead of real time: by a large buffer, and by a fast sound card. */
const BURST_SECONDS = 1;
const MAX_LIVE_SPEED = 1.01;
/** The first sound is kept back this long, so that a generator shows itself in time to play from its start. */
const HOLD_SECONDS = 0.25;

/**
 * A pipe may carry a recorder, which must be heard at once, or a generator, which must be held back and
 * played. It is taken for a recorder until it has sent more sound than a recorder could have made.
 */
export class PipePacer implements SoundPacer {
  private readonly capture: Capture;
  private playback: Playback | undefined;
  private held: Stereo[] | undefined = [];
  private firstAt: number | undefined;

  constructor(
    private readonly name: string,
    private readonly stream: SoundStream,
    private readonly context: LiveContext,
  ) {
    this.capture = new Capture(context);
    this.listen().catch((error: unknown) => reportLoss(error, context));
  }

  advance(now: number): number {
    if (this.held && this.firstAt !== undefined && now > this.firstAt + HOLD_SECONDS) {
      for (const block of this.held) this.capture.push(block);
      this.held = undefined;
    }
    return (this.playback ?? this.capture).advance(now);
  }

  private async listen(): Promise<void> {
    const { clock, info } = this.context;
    // A recorder that was started with us has been filling the pipe ever since.
    const backlog = process.uptime();
    let received = 0;
    for (;;) {
      const { done, value: block } = await this.stream.next();
      if (done) return this.held ? this.play(this.held) : info(endOfSound(this.name));
      this.firstAt ??= clock();
      received += toSeconds(framesIn(block));
      const possible = backlog + BURST_SECONDS + (clock() - this.firstAt) * MAX_LIVE_SPEED;
      if (received > possible) return this.play([...(this.held ?? []), block]);
      if (this.held) this.held.push(block);
      else this.capture.push(block);
    }
  }

  private play(opening: Stereo[]): void {
    this.held = undefined;
    this.playback = new Playback({ name: this.name, opening, stream: this.stream, reserve: 1 }, this.context);
  }
}
