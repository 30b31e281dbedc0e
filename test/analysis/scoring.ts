/** How far apart a found time and a true one may be, in seconds. */
export const BEAT_WINDOW = 0.07;
export const HIT_WINDOW = 0.05;

/** The F-measure of two sorted lists of seconds. Each true time is matched at most once. */
export function fMeasure(found: number[], truth: number[], window: number): number {
  let [matches, next] = [0, 0];
  for (const time of truth) {
    while (found[next] < time - window) next++;
    if (found[next] <= time + window) [matches, next] = [matches + 1, next + 1];
  }
  return found.length + truth.length === 0 ? 1 : (2 * matches) / (found.length + truth.length);
}

export function within(times: number[], from: number, to = Number.POSITIVE_INFINITY): number[] {
  return times.filter((time) => time >= from && time < to);
}

/** The distance from a time to the nearest in a list. */
export function distance(time: number, others: number[]): number {
  return Math.min(...others.map((other) => Math.abs(other - time)));
}

/** How long after each true time the next found one comes, for those that are found at all. */
export function delays(found: number[], truth: number[]): number[] {
  return truth.flatMap((time) =>
    within(found, time, time + 2 * HIT_WINDOW)
      .slice(0, 1)
      .map((at) => at - time),
  );
}
