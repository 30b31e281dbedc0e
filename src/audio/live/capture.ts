import { type Stereo, toFrames, toMono, toSeconds } from '../pcm/stereo.ts';
import { Patience } from './patience.ts';
import { type LiveContext, MAX_CATCH_UP_SECONDS, type SoundPacer } from './types.ts';

/** Sound that is happening now: it is analysed the moment that it arrives, and its gaps are silence. */
export class Capture implements SoundPacer {
  private readonly patience = new Patience();
  /** A negative offset holds samples here. A positive one can only move the predicted beat. */
  private readonly delayed: { samples: Float32Array; due: number }[] = [];
  private receivedAt: number;
  private analysedAt: number;

  constructor(private readonly context: LiveContext) {
    this.receivedAt = this.analysedAt = context.clock();
  }

  push(sound: Stereo): void {
    const now = this.context.clock();
    const samples = toMono(sound);
    this.patience.renew(toSeconds(samples.length));
    this.receive(samples, now);
    this.release(now);
  }

  advance(now: number): number {
    if (this.patience.hasRunOut(now) && now > this.receivedAt) {
      const gap = Math.min(now - this.receivedAt, MAX_CATCH_UP_SECONDS);
      this.receive(new Float32Array(toFrames(gap)), now);
    }
    this.release(now);
    return Math.max(0, now - this.analysedAt) + Math.max(0, this.context.offset);
  }

  private receive(samples: Float32Array, now: number): void {
    this.receivedAt = now;
    if (samples.length > 0) this.delayed.push({ samples, due: now + Math.max(0, -this.context.offset) });
  }

  private release(now: number): void {
    for (let next = this.delayed[0]; next && next.due <= now; next = this.delayed[0]) {
      this.delayed.shift();
      this.analysedAt = next.due;
      this.context.analyse(next.samples, next.due - toSeconds(next.samples.length));
    }
  }
}
