const WINDOW_MS = 1000;

/** The frame rate and the time to draw a frame, over the last second. */
export class FrameMeter {
  private readonly frames: { at: number; ms: number }[] = [];

  add(ms: number): void {
    const at = performance.now();
    this.frames.push({ at, ms });
    // Two are kept however old, so that a rate under one a second still has a figure.
    while (this.frames.length > 2 && at - (this.frames[0]?.at ?? at) > WINDOW_MS) this.frames.shift();
  }

  get fps(): number {
    const [first, last] = [this.frames[0], this.frames.at(-1)];
    if (!first || !last || first === last) return 0;
    const now = performance.now();
    const end = now - last.at > WINDOW_MS ? now : last.at;
    return ((this.frames.length - 1) * 1000) / (end - first.at);
  }

  get frameMs(): number {
    return this.frames.reduce((sum, { ms }) => sum + ms, 0) / Math.max(1, this.frames.length);
  }
}
