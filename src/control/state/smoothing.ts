import type { UniformSpec } from '../../shader/types.ts';

/** After the smoothing time, a hundredth of a change is left. */
const TIME_CONSTANTS = Math.log(100);
/** Nearer than this a value is at rest, so that its layer need not be drawn again. */
const AT_REST = 1e-6;
/** Each edit to a uniform's comment leaves a glide behind. */
const MAX_GLIDES = 32;

interface Goal {
  values: number[];
  /** When the newest of them was set. */
  since: number;
}

interface Glide {
  values: number[];
  goal: number[];
  clock: number;
}

/** One uniform's values on their way to where they were last set. */
export class Smoothing {
  /** Layers may describe one name differently, and each then glides in its own way. The newest comes last. */
  private readonly glides = new Map<string, Glide>();

  /** A glide is timed from the change and not from the next frame, so the frame rate doesn't alter it. */
  follow(spec: UniformSpec, initial: number[], goal: Goal, clock: number, layer = ''): number[] {
    const { smooth = 0, cc, range } = spec;
    const sharedKey = [smooth, cc, range?.min, range?.max, initial].join();
    const key = sharedKey + layer;
    // A layer that gets a value of its own goes on from where they all were.
    const shared = this.glides.get(sharedKey);
    const glide = this.glides.get(key) ?? (shared ? { ...shared } : this.begin(initial, goal.since, clock));
    this.keep(key, glide);
    moveTo(glide, Math.min(goal.since, clock), smooth);
    if (goal.since <= clock) glide.goal = goal.values;
    moveTo(glide, clock, smooth);
    return glide.values;
  }

  /** After an edit to its comment, a uniform goes on from where it was in an earlier frame. */
  private begin(initial: number[], since: number, clock: number): Glide {
    const before = [...this.glides.values()].findLast(
      (glide) => glide.clock < clock && glide.values.length === initial.length,
    );
    return before ? { ...before } : { values: initial, goal: initial, clock: since };
  }

  private keep(key: string, glide: Glide): void {
    this.glides.delete(key);
    this.glides.set(key, glide);
    const [oldest = key] = this.glides.keys();
    if (this.glides.size > MAX_GLIDES) this.glides.delete(oldest);
  }
}

/** How much of a change is still to come after some time. */
export function shareLeft(elapsed: number, seconds: number): number {
  return Math.exp((-TIME_CONSTANTS * Math.max(0, elapsed)) / seconds);
}

function moveTo(glide: Glide, clock: number, seconds: number): void {
  if (clock <= glide.clock) return;
  const left = shareLeft(clock - glide.clock, seconds);
  glide.values = glide.goal.map((goal, index) => {
    const gap = ((glide.values[index] ?? goal) - goal) * left;
    return Math.abs(gap) < AT_REST ? goal : goal + gap;
  });
  glide.clock = clock;
}
