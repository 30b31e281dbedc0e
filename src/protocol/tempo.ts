export const BEATS_PER_BAR = 4;

/** One source's opinion of the beat at the moment that it was asked. */
export interface Tempo {
  bpm: number;
  /** Beats elapsed by that source's count; the fraction is the phase. */
  beat: number;
  /** False holds the beat still, as after a MIDI stop. */
  running: boolean;
  /** Whether the count also says where a bar of four beats begins. */
  knowsBar: boolean;
  /** From a source that only guesses at bars: a whole value of `beat` at which one begins. */
  downbeat?: number;
}
