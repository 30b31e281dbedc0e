import type { Tempo } from '../protocol/tempo.ts';

const BEATS_PER_BAR = 4;
/** A small error shrinks to 1/e of itself in this many beats. */
const GLIDE_BEATS = 0.2;
/** While a large error is made up, the beat runs at most this much slower or faster, as a share of the tempo. */
const MAX_BRAKE = 0.75;
const MAX_BOOST = 1.5;
/** An error too small to see. Dropping it makes a steady source exact. */
const SETTLED_BEATS = 1e-6;
/** A longer pause between taps begins a new series. */
const MAX_TAP_GAP = 2.5;
/** Taps closer than this are a bouncing or repeating key. */
const MIN_TAP_GAP = 0.15;
const TAPS_KEPT = 8;

export interface BeatSources {
  /** MIDI clock or Tidal. */
  external?: Tempo;
  /** Heard in the audio. */
  detected?: Tempo;
}

/** The values of the `beat` and `bpm` uniforms. */
export interface BeatReading {
  beat: number;
  bpm: number;
}

/** A steady tempo, and the count that it had at one moment. */
interface Pulse extends BeatReading {
  clock: number;
}

/** Follows the best source of tempo with a count that is smooth and never runs backwards. */
export class BeatClock {
  #manual: Pulse | undefined;
  #shown: Pulse | undefined;
  #held = false;
  #taps: number[] = [];

  /** Two taps or more set tempo and phase. A lone tap only moves the phase of a tempo set by hand. */
  tap(clock: number): void {
    const gap = clock - (this.#taps.at(-1) ?? Number.NEGATIVE_INFINITY);
    if (gap < MIN_TAP_GAP) return;
    this.#taps = gap > MAX_TAP_GAP ? [clock] : [...this.#taps, clock].slice(-TAPS_KEPT);
    if (this.#taps.length > 1) this.#manual = fitTaps(this.#taps);
    else if (this.#manual) this.#manual = { bpm: this.#manual.bpm, beat: 0, clock };
  }

  /** Sets the tempo and keeps the phase. 0 hands the beat back to the other sources. */
  setBpm(bpm: number, clock: number): void {
    const current = this.#manual ?? this.#shown;
    const beat = current ? countAt(current, clock) : 0;
    this.#manual = bpm > 0 && Number.isFinite(bpm) ? { bpm, beat, clock } : undefined;
    this.#taps = [];
  }

  /** The beat at `clock` seconds; undefined until some source has given a tempo. */
  read(clock: number, sources: BeatSources): BeatReading | undefined {
    const source = this.#manual
      ? steady(this.#manual, clock)
      : [sources.external, sources.detected].find(isUsable);
    if (source) {
      this.#shown = { beat: this.#follow(source, clock), bpm: source.bpm, clock };
      this.#held = !source.running;
    } else if (this.#shown) {
      const beat = this.#held ? this.#shown.beat : Math.max(this.#shown.beat, countAt(this.#shown, clock));
      this.#shown = { ...this.#shown, beat, clock };
    }
    return this.#shown && { beat: this.#shown.beat, bpm: this.#shown.bpm };
  }

  #follow(source: Tempo, clock: number): number {
    const shown = this.#shown;
    const span = source.knowsBar ? BEATS_PER_BAR : 1;
    if (!shown) return this.#manual && source.beat >= 0 ? source.beat : modulo(source.beat, span);
    if (!source.running) return shown.beat;

    const elapsed = (Math.max(0, clock - shown.clock) * source.bpm) / 60;
    const unguided = shown.beat + elapsed;
    // Whole beats or bars of difference don't show, so aim for the nearest count that looks the same.
    const spansBehind = (unguided - source.beat) / span;
    if (this.#held) {
      // A sequencer starts on its first beat: there is no time to glide.
      return Math.max(shown.beat, source.beat + span * Math.ceil(spansBehind - (elapsed + 0.25) / span));
    }
    const target = source.beat + span * Math.round(spansBehind);
    return Math.max(shown.beat, target - errorAfter(target - unguided, elapsed));
  }
}

function isUsable(tempo: Tempo | undefined): boolean {
  return tempo !== undefined && tempo.bpm >= 0 && Number.isFinite(tempo.bpm + tempo.beat);
}

function countAt(pulse: Pulse, clock: number): number {
  return pulse.beat + ((clock - pulse.clock) * pulse.bpm) / 60;
}

function steady(pulse: Pulse, clock: number): Tempo {
  return { bpm: pulse.bpm, beat: countAt(pulse, clock), running: true, knowsBar: false };
}

function modulo(value: number, span: number): number {
  return ((value % span) + span) % span;
}

/**
 * What is left of an error after some beats: it falls at a limited rate, then exponentially. This is
 * the closed form, so many short frames give the same as one long one.
 */
function errorAfter(error: number, beats: number): number {
  const rate = error > 0 ? MAX_BOOST : MAX_BRAKE;
  const size = Math.abs(error);
  const limitedBeats = Math.min(beats, Math.max(0, size / rate - GLIDE_BEATS));
  const left = (size - rate * limitedBeats) * Math.exp((limitedBeats - beats) / GLIDE_BEATS);
  return left < SETTLED_BEATS ? 0 : Math.sign(error) * left;
}

/** The least-squares line through the taps, so that one sloppy tap moves little. */
function fitTaps(taps: number[]): Pulse {
  const middle = (taps.length - 1) / 2;
  const clock = taps.reduce((sum, tap) => sum + tap, 0) / taps.length;
  const covariance = taps.reduce((sum, tap, index) => sum + (index - middle) * (tap - clock), 0);
  const variance = taps.reduce((sum, _, index) => sum + (index - middle) ** 2, 0);
  return { bpm: (60 * variance) / covariance, beat: middle, clock };
}
