import type { Complain } from '../complaints.ts';
import type { ControlEvent, ControlSink } from '../events.ts';
import { MAX_SCHEDULED } from '../limits.ts';

/** Sequencers send a fraction of a second ahead. Much more suggests that two machines' clocks differ. */
const SUSPICIOUS_LEAD_MS = 10_000;
/** Timers don't follow the wall clock when it is set, so a long wait is taken in steps. */
const LONGEST_WAIT_MS = 1000;

/** Holds events until their timetags. Those due at the same time are delivered together, in order. */
export class Schedule {
  /** The earliest first. */
  private readonly waiting: { due: number; event: ControlEvent }[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly sink: ControlSink,
    private readonly complain: Complain,
  ) {}

  /** `due` is in Unix milliseconds. */
  add(event: ControlEvent, due: number): void {
    const lead = due - Date.now();
    if (lead > SUSPICIOUS_LEAD_MS) {
      const seconds = Math.round(lead / 1000);
      this.complain(
        'lead',
        `a bundle is timed ${seconds} s ahead and will wait. Is its sender's clock right?`,
      );
    }
    const place = this.placeFor(due);
    this.waiting.splice(place, 0, { due, event });
    if (this.waiting.length > MAX_SCHEDULED) this.dropLatest();
    if (place === 0) this.wait();
  }

  /** Takes out what is due by `now`. */
  takeDue(now: number): ControlEvent[] {
    return this.waiting.splice(0, this.placeFor(now)).map(({ event }) => event);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  /** The index after everything that is due by then. */
  private placeFor(due: number): number {
    let [low, high] = [0, this.waiting.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.waiting[middle]?.due ?? due) <= due) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Dropping from the far end keeps a sender with a wrong clock from shutting out the others. */
  private dropLatest(): void {
    this.waiting.pop();
    this.complain('queue', `over ${MAX_SCHEDULED} messages wait for their timetags; the latest are dropped.`);
  }

  private wait(): void {
    clearTimeout(this.timer);
    const next = this.waiting[0];
    if (!next) return;
    const deliver = (): void => {
      this.sink(this.takeDue(Date.now()));
      this.wait();
    };
    this.timer = setTimeout(deliver, Math.max(1, Math.min(next.due - Date.now(), LONGEST_WAIT_MS)));
  }
}
