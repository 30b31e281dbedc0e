/** How late sound may be before silence takes its place. */
const GRACE_SECONDS = 0.25;
/** A longer step means that this process was held up, and the sound is probably waiting in its pipe. */
const MAX_STEP_SECONDS = 0.05;
const MAX_EXTRA_SECONDS = 1;

/** Tells a source that has stopped from one that is only a little late. */
export class Patience {
  private left: number = GRACE_SECONDS;
  private last: number | undefined;

  /** Starts the wait afresh. Sound that has just come in a burst lasts a while, and adds to it. */
  renew(secondsOfSound = 0): void {
    const extra = Math.max(0, this.left - GRACE_SECONDS) + secondsOfSound;
    this.left = GRACE_SECONDS + Math.min(extra, MAX_EXTRA_SECONDS);
  }

  hasRunOut(now: number): boolean {
    this.left -= Math.min(now - (this.last ?? now), MAX_STEP_SECONDS);
    this.last = now;
    return this.left < 0;
  }
}
