import { UsageError } from '../../errors.ts';
import type { Destination, Rate, Sampling } from '../../protocol/output.ts';
import { framesIn, secondsOf } from './rate.ts';

/** Frame numbers, from 1; both ends are included. */
export interface Span {
  first: number;
  last: number;
}

/** What the command line says about time. */
export interface Timing {
  rate: Rate;
  start: number;
  frames?: number;
  duration?: number;
  range?: Span;
}

export const lengthOf = ({ first, last }: Span): number => last - first + 1;

/** The frames to write. `natural` is the length in seconds of the take or the sound, if it has one. */
export function planSpan(timing: Timing, destination: Destination, natural: number | undefined): Span {
  const isStill = destination.kind === 'images' && destination.sequence.digits === undefined;
  const { range } = timing;
  const total =
    givenFrames(timing) ?? (isStill && !range ? 1 : naturalFrames(timing, natural)) ?? range?.last;
  if (total === undefined) {
    throw new UsageError(
      'Say how long the render is: give --frames N, --duration SECONDS or an --audio file.',
    );
  }
  if (range && range.first > total) {
    throw new UsageError(
      `--range begins at frame ${range.first}, but the whole render has only ${total} frames.`,
    );
  }
  // The last machine of a farm is usually given a range that runs past the end.
  const span = { first: range?.first ?? 1, last: Math.min(total, range?.last ?? total) };
  if (isStill && lengthOf(span) > 1) {
    throw new UsageError(
      `--out names one picture, but there are ${lengthOf(span)} frames. Put a number in it, as in f_%05d.png.`,
    );
  }
  return span;
}

/** The time at which the render ends, where the command line says. */
export function givenSeconds(timing: Timing): number | undefined {
  const frames = givenFrames(timing) ?? timing.range?.last;
  return frames === undefined ? undefined : timing.start + secondsOf(frames, timing.rate);
}

function givenFrames({ frames, duration, rate }: Timing): number | undefined {
  return duration === undefined ? frames : Math.max(1, framesIn(duration, rate));
}

function naturalFrames({ start, rate }: Timing, seconds: number | undefined): number | undefined {
  if (seconds === undefined) return undefined;
  const frames = framesIn(seconds - start, rate);
  if (frames > 0) return frames;
  throw new UsageError(
    `There is nothing to render from ${start} s: the input ends at ${seconds.toFixed(2)} s. Lower --start, or give --duration.`,
  );
}

/** The times of the pictures that make a frame. With motion blur they share the frame's whole interval. */
export function momentsOf(number: number, { rate, start }: Timing, { motionBlur }: Sampling): number[] {
  const fine = { frames: rate.frames * motionBlur, seconds: rate.seconds };
  return Array.from(
    { length: motionBlur },
    (_, index) => start + secondsOf((number - 1) * motionBlur + index, fine),
  );
}
