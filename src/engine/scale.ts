import type { Size } from '../protocol/frame.ts';

const STEPS: number[] = [0.25, 0.3, 0.35, 0.42, 0.5, 0.6, 0.7, 0.85, 1];
/** `auto` goes no lower than about this many pixels, however small the window. */
export const SMALLEST_PICTURE: Size = { width: 160, height: 90 };

/** Shares of a frame's time: past the first the scale drops, and it aims at the second. */
const TOO_SLOW = 0.92;
const AIM = 0.8;
/** A step up must be expected to leave this much room. The gap to TOO_SLOW is what prevents pumping. */
const ROOM_TO_RISE = 0.72;
const FRAMES_JUDGED = 5;
const FIRST_RISE_DELAY_S = 1;
const MAX_RISE_DELAY_S = 60;
/** A drop this soon after a rise shows that the rise was wrong. */
const RECENT_RISE_S = 5;

export function scaled({ width, height }: Size, scale: number): Size {
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** The scale itself, or the largest at which the driver can still hold a picture of that size. */
export function drawableScale(scale: number, { width, height }: Size, maxSide: number): number {
  return Math.min(scale, maxSide / Math.max(width, height));
}

/** The render scale: fixed, stepped by hand, or following the time that frames take. */
export class Scale {
  value: number;
  auto: boolean;
  private times: number[] = [];
  private roomSince?: number;
  private roseAt = Number.NEGATIVE_INFINITY;
  private riseDelay = FIRST_RISE_DELAY_S;

  constructor(setting: number | 'auto') {
    this.auto = setting === 'auto';
    this.value = setting === 'auto' ? 1 : setting;
  }

  /** Takes the value of the `scale` parameter. */
  follow(setting: number | 'auto'): void {
    this.auto = setting === 'auto';
    if (setting !== 'auto' && setting !== this.value) this.moveTo(setting);
  }

  /** The lowest scale that a picture of this size can be asked to go to. */
  lowest(full: Size): number {
    return Math.min(this.value, steps(full)[0] ?? 1);
  }

  /** One step by hand, which ends `auto`. */
  step(direction: 1 | -1): void {
    this.auto = false;
    const next =
      direction > 0 ? STEPS.find((step) => step > this.value) : STEPS.findLast((step) => step < this.value);
    this.value = next ?? this.value;
  }

  /** Takes the time that the last frame took, and the time that it should have. */
  observe(ms: number, budgetMs: number, full: Size, clock: number): void {
    if (!this.auto) return;
    this.times = [...this.times, ms].slice(-FRAMES_JUDGED);
    // One slow frame is a hiccup. Two that are far too slow need no third.
    const lastTwo = Math.min(ms, this.times.at(-2) ?? 0);
    const median = this.times.toSorted((a, b) => a - b)[FRAMES_JUDGED >> 1] ?? 0;
    const typical =
      lastTwo > 2 * budgetMs ? lastTwo : this.times.length === FRAMES_JUDGED ? median : undefined;
    if (typical === undefined) return;

    const choices = steps(full);
    const loadAt = (scale: number): number => (typical * (scale / this.value) ** 2) / budgetMs;
    if (loadAt(this.value) > TOO_SLOW) {
      const lower = choices.findLast((step) => loadAt(step) <= AIM) ?? choices[0] ?? this.value;
      if (clock - this.roseAt < RECENT_RISE_S)
        this.riseDelay = Math.min(MAX_RISE_DELAY_S, this.riseDelay * 4);
      this.roseAt = Number.NEGATIVE_INFINITY;
      this.moveTo(lower);
      return;
    }
    const higher = choices.findLast((step) => step > this.value && loadAt(step) <= ROOM_TO_RISE);
    this.roomSince = higher === undefined ? undefined : (this.roomSince ?? clock);
    if (higher === undefined || clock - (this.roomSince ?? clock) < this.riseDelay) return;
    this.roseAt = clock;
    this.moveTo(higher);
  }

  /** A new shader or scene owes nothing to the mistakes made with the last. */
  startAfresh(): void {
    this.riseDelay = FIRST_RISE_DELAY_S;
    this.roseAt = Number.NEGATIVE_INFINITY;
  }

  private moveTo(scale: number): void {
    this.value = scale;
    this.times = [];
    this.roomSince = undefined;
  }
}

function steps({ width, height }: Size): number[] {
  const fewest = SMALLEST_PICTURE.width * SMALLEST_PICTURE.height;
  return STEPS.filter((step) => step === 1 || width * height * step ** 2 >= fewest);
}
