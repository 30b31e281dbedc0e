const BAR_CELLS = 24;
const REDRAW_MS = 100;
/** A log file gets a line this often, in place of a bar. */
const LOG_LINE_MS = 10_000;
const CLEAR_LINE = '\r\x1b[K';

export interface ProgressStream {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** Shows how far a long job is: a bar on a terminal, an occasional line anywhere else. */
export class Progress {
  private label = '';
  private total = 0;
  private startedAt = 0;
  private shownAt = 0;
  private barIsShowing = false;

  constructor(
    private readonly stream: ProgressStream,
    private readonly now: () => number = () => performance.now(),
  ) {}

  begin(label: string, total: number): void {
    this.label = label;
    this.total = total;
    this.startedAt = this.shownAt = this.now();
  }

  update(done: number): void {
    const now = this.now();
    if (now - this.shownAt < (this.stream.isTTY ? REDRAW_MS : LOG_LINE_MS)) return;
    this.shownAt = now;
    const rate = (done * 1000) / (now - this.startedAt);
    const left = done > 0 ? `, ${formatDuration((this.total - done) / rate)} left` : '';
    const figures = `${done}/${this.total} frames, ${rate.toFixed(1)} fps${left}`;
    if (!this.stream.isTTY) {
      this.stream.write(`${this.label} ${figures}\n`);
      return;
    }
    // A line that wraps could not be drawn over.
    const columns = (this.stream.columns || 80) - 1;
    const cells = Math.min(BAR_CELLS, columns - this.label.length - figures.length - 2);
    const line = [this.label, bar(done / this.total, cells), figures].filter(Boolean).join(' ');
    this.stream.write(CLEAR_LINE + line.slice(0, columns));
    this.barIsShowing = true;
  }

  /** Takes the bar away, so that a message can have its line. The next update brings it back. */
  clear(): void {
    if (this.barIsShowing) this.stream.write(CLEAR_LINE);
    this.barIsShowing = false;
  }
}

function bar(share: number, cells: number): string {
  if (cells <= 0) return '';
  const filled = Math.floor(share * cells);
  return '█'.repeat(filled) + '░'.repeat(cells - filled);
}

/** As 0:07 or 1:02:03. */
export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  const hours = Math.floor(whole / 3600);
  const minutes = Math.floor(whole / 60) % 60;
  const twoDigits = (value: number): string => String(value).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}
