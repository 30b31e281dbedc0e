import { BEATS_PER_BAR } from '../protocol/tempo.ts';

/** A downbeat that is named within this many beats after it passed still begins a bar. */
const LATE_BEATS = 0.5;

/**
 * Counts bars along a count of beats. When the downbeat moves, the present bar is stretched or squeezed
 * to end on it, so the count never runs backwards and is whole only where a bar begins.
 */
export class BarCounter {
  private whole = 0;
  /** The bar's phase runs straight from `from` to 1 at the beat `end`. */
  private from = { beat: 0, phase: 0 };
  private end = BEATS_PER_BAR;
  private beat: number | undefined;

  /** The latest beat on which a bar should have begun. */
  get downbeat(): number {
    return this.end - BEATS_PER_BAR;
  }

  /**
   * The bars elapsed at `beat`. `downbeat` is any whole beat on which a bar begins, if one is known.
   * A new tempo renumbers the beats, so then a downbeat that seems just to have passed means nothing.
   */
  advance(beat: number, downbeat: number | undefined, sameTempo: boolean): number {
    if (downbeat !== undefined && (downbeat - this.end) % BEATS_PER_BAR !== 0) this.move(downbeat, sameTempo);
    if (beat >= this.end) {
      const skipped = Math.floor((beat - this.end) / BEATS_PER_BAR);
      this.begin(this.end + skipped * BEATS_PER_BAR, 1 + skipped);
    }
    this.beat = beat;
    return this.whole + this.phaseAt(beat);
  }

  private phaseAt(beat: number): number {
    const { from, end } = this;
    return from.phase + ((1 - from.phase) * (beat - from.beat)) / (end - from.beat);
  }

  private begin(beat: number, barsOn: number): void {
    this.whole += barsOn;
    this.from = { beat, phase: 0 };
    this.end = beat + BEATS_PER_BAR;
  }

  private move(downbeat: number, mayBegin: boolean): void {
    const beat = this.beat ?? 0;
    const passed = downbeat + BEATS_PER_BAR * Math.floor((beat - downbeat) / BEATS_PER_BAR);
    const phase = this.phaseAt(beat);
    if (this.beat === undefined) this.begin(passed, 0);
    else if (mayBegin && beat - passed < LATE_BEATS && phase * BEATS_PER_BAR > LATE_BEATS)
      this.begin(passed, 1);
    else [this.from, this.end] = [{ beat, phase }, passed + BEATS_PER_BAR];
  }
}
