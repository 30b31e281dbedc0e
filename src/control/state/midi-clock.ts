import type { Tempo } from '../../protocol/tempo.ts';
import { MAX_BPM } from '../limits.ts';
import { CLOCK, CONTINUE, SONG_POSITION, START, STOP } from '../midi/status.ts';
import { TickFilter } from './tick-filter.ts';

const TICKS_PER_BEAT = 24;
/** A song position counts sixteenth notes. */
const TICKS_PER_POSITION = 6;
/** Seconds of silence after which the clock is gone. Many devices don't tick while they are stopped. */
const QUIET_RUNNING = 1;
const QUIET_STOPPED = 30;

/** The tempo and position that MIDI clock, start, stop, continue and song position give. */
export class MidiClock {
  private readonly filter = new TickFilter();
  /** A clock that is joined in mid-song counts as playing. `armed` waits for the tick that begins play. */
  private transport: 'playing' | 'armed' | 'stopped' = 'playing';
  /** The place in the song of the tick to come. */
  private nextTick = 0;
  private knowsBar = false;
  private lastHeard = Number.NEGATIVE_INFINITY;

  apply([status, low = 0, high = 0]: number[], clock: number): void {
    if (status === CLOCK) this.tick(clock);
    if (status === STOP) this.transport = 'stopped';
    if (status === START) this.locate(0);
    if (status === SONG_POSITION) this.locate((high * 128 + low) * TICKS_PER_POSITION);
    if (status === START || status === CONTINUE) {
      this.transport = 'armed';
      // A device that starts to play also starts its ticks afresh.
      this.filter.restart();
    }
    this.lastHeard = clock;
  }

  tempo(clock: number): Tempo | undefined {
    const { line } = this.filter;
    const quiet = this.transport === 'stopped' ? QUIET_STOPPED : QUIET_RUNNING;
    if (!line || clock - this.lastHeard > quiet) return undefined;
    const bpm = 60 / (line.period * TICKS_PER_BEAT);
    if (bpm > MAX_BPM) return undefined;
    const running = this.transport === 'playing';
    const ticks = running ? this.nextTick - 1 + (clock - line.time) / line.period : this.nextTick;
    return { bpm, beat: Math.max(0, ticks / TICKS_PER_BEAT), running, knowsBar: this.knowsBar };
  }

  private tick(clock: number): void {
    if (clock - this.lastHeard > QUIET_RUNNING) {
      this.filter.restart();
      // Ticks were missed, and with them our place in the bar.
      if (this.transport === 'playing') this.knowsBar = false;
    }
    this.filter.add(clock);
    if (this.transport === 'stopped') return;
    this.transport = 'playing';
    this.nextTick += 1;
  }

  private locate(tick: number): void {
    this.nextTick = tick;
    this.knowsBar = true;
  }
}
