import { defer, fill, type Screen, until } from '../../test/support/index.ts';

/** Tags run from 1 to this, which leaves out the black of an empty window and the white of no window. */
export const LAST_TAG = 250;

/**
 * A shader that draws `colour`, with a stamp in its bottom left corner: the time in red and green, so that
 * every frame differs, and `tag` in blue. It uses only what glslr has too.
 */
export function stamped(colour: string, declarations = '', tag = 1): string {
  return fill(
    `max(uv.x, uv.y) < 0.05 ? vec3(tick % 256, tick / 256 % 256, ${tag}) / 255.0 : ${colour}`,
    `uniform float time; uniform vec2 resolution;
#define uv (gl_FragCoord.xy / resolution)
#define tick int(time * 2000.0)
${declarations}`,
  );
}

/** When each frame of a stamped shader reached the screen, seen from outside about once a millisecond. */
export class FrameLog {
  readonly frames: { at: number; tag: number }[] = [];
  /** How long the screen has shown no stamp in all, as it does where the window is gone or empty. */
  blankMs = 0;

  constructor(screen: Screen) {
    let [last, lookedAt] = [-1, performance.now()];
    const timer = setInterval(() => {
      const [low, high, tag] = screen.pixel(1, screen.height - 2);
      const stamp = (tag << 16) | (high << 8) | low;
      const [isBlank, now] = [tag < 1 || tag > LAST_TAG, performance.now()];
      if (isBlank) this.blankMs += now - lookedAt;
      lookedAt = now;
      if (stamp === last || isBlank) return;
      last = stamp;
      this.frames.push({ at: now, tag });
    }, 1);
    defer(() => clearInterval(timer));
  }

  /** When the first frame after `since` was seen, of that version if a tag is given. */
  firstAfter(since: number, tag?: number): number | undefined {
    return this.frames.find((frame) => frame.at > since && (tag === undefined || frame.tag === tag))?.at;
  }

  waitForTag(tag: number, since: number): Promise<number> {
    return until(() => this.firstAfter(since, tag), { what: `version ${tag} to show` });
  }

  /** Frames a second from then until now. */
  rateSince(since: number): number {
    const times = this.timesSince(since);
    return ((times.length - 1) * 1000) / ((times.at(-1) ?? 0) - (times[0] ?? 0));
  }

  /** The longest time, in ms, with no new frame from then until now. */
  longestPauseSince(since: number): number {
    const times = [since, ...this.timesSince(since), performance.now()];
    return times.reduce((longest, at, index) => Math.max(longest, at - (times[index - 1] ?? at)), 0);
  }

  private timesSince(since: number): number[] {
    return this.frames.filter(({ at }) => at > since).map(({ at }) => at);
  }
}
