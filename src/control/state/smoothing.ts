import { MAX_NAMES } from '../limits.ts';

/** After the smoothing time, a hundredth of a change is left. */
const TIME_CONSTANTS = Math.log(100);
/** Nearer than this a value is at rest, so that its layer need not be drawn again. */
const AT_REST = 1e-6;

export interface Goal {
  values: number[];
  /** When the newest of them was set. */
  since: number;
}

interface Glide {
  values: number[];
  goal: number[];
  clock: number;
}

/** Values on their way to where they were last set. */
export class Smoothing {
  private readonly glides = new Map<string, Glide>();

  /** A glide is timed from the change and not from the next frame, so the frame rate doesn't alter it. */
  follow(key: string, initial: number[], goal: Goal, seconds: number, clock: number): number[] {
    const glide = this.glides.get(key) ?? this.begin(key, initial, goal.since);
    moveTo(glide, Math.min(goal.since, clock), seconds);
    if (goal.since <= clock) glide.goal = goal.values;
    moveTo(glide, clock, seconds);
    return glide.values;
  }

  private begin(key: string, values: number[], clock: number): Glide {
    // Edits leave keys behind. One that is still in use is rebuilt from its goal.
    if (this.glides.size >= MAX_NAMES) this.glides.clear();
    const glide = { values, goal: values, clock };
    this.glides.set(key, glide);
    return glide;
  }
}

function moveTo(glide: Glide, clock: number, seconds: number): void {
  if (clock <= glide.clock) return;
  const left = Math.exp((-TIME_CONSTANTS * (clock - glide.clock)) / seconds);
  glide.values = glide.goal.map((goal, index) => {
    const gap = ((glide.values[index] ?? goal) - goal) * left;
    return Math.abs(gap) < AT_REST ? goal : goal + gap;
  });
  glide.clock = clock;
}
