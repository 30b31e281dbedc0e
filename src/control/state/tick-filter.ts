/** Ticks at a steady rate: the newest fell at `time`. */
export interface TickLine {
  time: number;
  period: number;
}

/** Eight beats steady the tempo; the last one shows whether it has changed. */
const LONG_WINDOW = 192;
const SHORT_WINDOW = 24;
/** With fewer ticks than this, a tempo that is already known is the better guess. */
const TICKS_FOR_A_TEMPO = 12;
/** How far the two windows must disagree about the recent ticks: so many typical jitters, plus seconds. */
const CHANGE_JITTERS = 4;
const CHANGE_SECONDS = 0.001;
/** Ticks within this share of a period were held up together, and say nothing of the tempo. */
const BUNCHED = 1 / 8;

interface Tick {
  /** 0 for the newest, and negative before it. */
  index: number;
  time: number;
}

/** Finds the steady pulse behind ticks that USB and a busy event loop have delivered unevenly. */
export class TickFilter {
  line: TickLine | undefined;
  private times: number[] = [];

  /** Forgets the phase, but keeps the tempo until there are ticks enough for a new one. */
  restart(): void {
    this.times = [];
  }

  add(time: number): void {
    this.times = [...this.times.slice(1 - LONG_WINDOW), time];
    const ticks = this.times.map((time, index, all) => ({ index: index + 1 - all.length, time }));
    if (ticks.length < TICKS_FOR_A_TEMPO) {
      const period = this.line?.period;
      if (period)
        this.line = { period, time: Math.min(...ticks.map((tick) => tick.time - tick.index * period)) };
      return;
    }
    const recent = ticks.slice(-SHORT_WINDOW);
    const [long, short] = [fitPunctual(ticks), fitPunctual(recent)];
    const changed = hasChanged(recent, long, short);
    if (changed) this.times = this.times.slice(-SHORT_WINDOW);
    const line = changed ? short : long;
    if (line.period > 0) this.line = line;
  }
}

function hasChanged(recent: Tick[], long: TickLine, short: TickLine): boolean {
  const gaps = recent.slice(1).map((tick, index) => tick.time - (recent[index]?.time ?? 0));
  if (Math.min(...gaps) < BUNCHED * long.period) return false;
  const jitter = median(recent.map((tick) => lateness(tick, short)));
  const offset = median(recent.map((tick) => lateness(tick, long))) - jitter;
  return Math.abs(offset) > CHANGE_JITTERS * jitter + CHANGE_SECONDS;
}

/**
 * A tick can be late but never early, so the true line runs under them all. This takes the one that
 * is nearest to them on the whole: the edge of their lower hull that spans the middle.
 */
function fitPunctual(ticks: Tick[]): TickLine {
  const hull: Tick[] = [];
  for (const tick of ticks) {
    while (isAbove(hull.at(-1), hull.at(-2), tick)) hull.pop();
    hull.push(tick);
  }
  const middle = (1 - ticks.length) / 2;
  const right = hull.findIndex(({ index }) => index > middle);
  return through(hull[right - 1] as Tick, hull[right] as Tick);
}

function isAbove(tick: Tick | undefined, from: Tick | undefined, to: Tick): boolean {
  return tick !== undefined && from !== undefined && lateness(tick, through(from, to)) >= 0;
}

function through(from: Tick, to: Tick): TickLine {
  const period = (to.time - from.time) / (to.index - from.index);
  return { period, time: to.time - to.index * period };
}

function lateness({ index, time }: Tick, line: TickLine): number {
  return time - (line.time + index * line.period);
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}
