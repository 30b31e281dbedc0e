import type { LinkPulse } from '../control/state.ts';
import { BEATS_PER_BAR, type Tempo } from '../protocol/tempo.ts';
import { BarCounter } from './bar-counter.ts';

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
/** Halving and doubling stop at these tempos. */
const SCALED_BPM = { least: 20, most: 999 };
/** A source whose tempo jumps by this share is playing something else, which corrections don't fit. */
const NEW_TEMPO = 0.08;

export interface BeatSources {
  link?: LinkPulse;
  /** MIDI clock or Tidal. */
  external?: Tempo;
  /** Heard in the audio. */
  detected?: Tempo;
}

/** The values of the `beat`, `bar` and `bpm` uniforms. */
export interface BeatReading {
  beat: number;
  bar: number;
  bpm: number;
}

/** A steady tempo, and the count that it had at one moment. */
interface Pulse {
  beat: number;
  bpm: number;
  clock: number;
}

/** What the performer has changed about a source, which is still followed. */
interface Correction {
  /** The source's count at which the corrected count is 0. */
  origin: number;
  scale: number;
  /** Whether a bar begins at the origin, whatever the source says. */
  setsBar: boolean;
}

const UNCORRECTED: Correction = { origin: 0, scale: 1, setsBar: false };

/** Follows the best source of tempo with counts of beats and bars that are smooth and never run backwards. */
export class BeatClock {
  private share?: (bpm: number, beat?: number) => void;
  private link?: LinkPulse;
  /** A session without peers that the performer has let go of. */
  private leftLink?: LinkPulse;
  private readonly bars = new BarCounter();
  private manual: Pulse | undefined;
  private shown: Pulse | undefined;
  /** The source as it was last read, uncorrected. */
  private followed: (Pulse & { kind: string }) | undefined;
  private correction = UNCORRECTED;
  private held = false;
  private taps: number[] = [];

  /** `share` hands each tempo that is set here to the Link session, with the beat that it should be on now. */
  shareWith(share: (bpm: number, beat?: number) => void, clock: number): void {
    this.share = share;
    if (this.manual) share(this.manual.bpm, countAt(this.manual, clock));
  }

  /** Two taps or more set tempo and phase. A lone tap only moves the phase of a tempo set by hand. */
  tap(clock: number): void {
    const gap = clock - (this.taps.at(-1) ?? Number.NEGATIVE_INFINITY);
    if (gap < MIN_TAP_GAP) return;
    this.taps = gap > MAX_TAP_GAP ? [clock] : [...this.taps, clock].slice(-TAPS_KEPT);
    if (this.taps.length > 1) {
      const pulse = fitTaps(this.taps);
      const beat = countAt(pulse, clock);
      // Taps tell where the beats are, so a session keeps its count of them.
      const ahead = this.link ? Math.round(countAt(this.link, clock) - beat) : 0;
      this.setManual(pulse);
      this.share?.(pulse.bpm, beat + ahead);
    } else if (this.manual) this.setManual({ bpm: this.manual.bpm * this.correction.scale, beat: 0, clock });
  }

  /** Sets the tempo and keeps the phase. 0 hands the beat back to the other sources, uncorrected. */
  setBpm(bpm: number, clock: number): void {
    const current = this.manual ? corrected(steady(this.manual, clock), this.correction).beat : undefined;
    const beat = current ?? (this.shown ? countAt(this.shown, clock) : 0);
    this.setManual(bpm > 0 && Number.isFinite(bpm) ? { bpm, beat, clock } : undefined);
    this.taps = [];
    if (this.manual) this.share?.(bpm, this.link ? undefined : beat);
    else if (this.link?.peers === 0) this.leftLink = this.link;
  }

  /** "This is the one": a bar begins now. */
  downbeat(clock: number): void {
    if (!this.followed) return;
    const { origin, scale } = this.correction;
    if (this.link && scale === 1) {
      const beat = countAt(this.link, clock);
      this.share?.(this.link.bpm, beat - Math.round(beat));
      return;
    }
    const count = (countAt(this.followed, clock) - origin) * scale;
    // Music keeps better time than a finger, but it may have been heard on the off-beat.
    const one = this.manual ? count : Math.round(2 * count) / 2;
    this.correction = { origin: origin + one / scale, scale, setsBar: true };
  }

  /** Halves or doubles the tempo. The source is still followed, and the present bar keeps its start. */
  scaleTempo(factor: number, clock: number): void {
    if (!this.followed || !this.shown) return;
    const { origin, scale } = this.correction;
    const bpm = this.followed.bpm * scale * factor;
    if (!(bpm >= SCALED_BPM.least && bpm <= SCALED_BPM.most)) return;
    const count = (countAt(this.followed, clock) - origin) * scale;
    const one = Math.round(count - (countAt(this.shown, clock) - this.bars.downbeat));
    this.correction = { origin: origin + one / scale, scale: scale * factor, setsBar: true };
  }

  /** Moves beat and bar ahead by some beats, or back if they are negative. */
  nudge(beats: number): void {
    const { origin, scale } = this.correction;
    if (Number.isFinite(beats)) this.correction = { ...this.correction, origin: origin - beats / scale };
  }

  /** The beat at `clock` seconds; undefined until some source has given a tempo. */
  read(clock: number, sources: BeatSources): BeatReading | undefined {
    const source = this.choose(clock, sources);
    const bpmBefore = this.shown?.bpm ?? 0;
    let downbeat: number | undefined;
    if (source) {
      const { beat, ahead } = this.follow(source, clock);
      if (source.knowsBar) downbeat = 0;
      else if (source.downbeat !== undefined) downbeat = source.downbeat + ahead;
      this.shown = { beat, bpm: source.bpm, clock };
      this.held = !source.running;
    } else if (this.shown) {
      const beat = this.held ? this.shown.beat : Math.max(this.shown.beat, countAt(this.shown, clock));
      this.shown = { ...this.shown, beat, clock };
    }
    if (!this.shown) return undefined;
    const { beat, bpm } = this.shown;
    return { beat, bar: this.bars.advance(beat, downbeat, isSameTempo(bpmBefore, bpm)), bpm };
  }

  private setManual(pulse: Pulse | undefined): void {
    this.manual = pulse;
    this.followed = pulse && { ...pulse, kind: 'manual' };
    this.correction = UNCORRECTED;
  }

  /** The best source, corrected. */
  private choose(clock: number, { link, external, detected }: BeatSources): Tempo | undefined {
    this.link = link === this.leftLink ? undefined : link;
    // What was set here has gone to the session, and comes back from there.
    if (this.link) this.manual = undefined;
    const sources = {
      link: this.link && { ...steady(this.link, clock), knowsBar: true },
      manual: this.manual && steady(this.manual, clock),
      external,
      detected,
    };
    const [kind, source] = Object.entries(sources).find(([, tempo]) => isUsable(tempo)) ?? [];
    if (!kind || !source) return undefined;
    const last = this.followed;
    const isSame = last?.kind === kind && isSameTempo(last.bpm, source.bpm);
    // A sequencer that has stopped will start on its own first beat.
    if (!isSame || !source.running) this.correction = UNCORRECTED;
    this.followed = { kind, beat: source.beat, bpm: source.bpm, clock };
    return corrected(source, this.correction);
  }

  /** The count to show, and by how many whole beats the count that it aims for is ahead of the source's. */
  private follow(source: Tempo, clock: number): { beat: number; ahead: number } {
    const { shown } = this;
    const span = source.knowsBar ? BEATS_PER_BAR : 1;
    if (!shown) {
      const ahead = this.manual && source.beat >= 0 ? 0 : -span * Math.floor(source.beat / span);
      return { beat: Math.max(0, source.beat + ahead), ahead };
    }
    if (!source.running) return { beat: shown.beat, ahead: 0 };

    const elapsed = (Math.max(0, clock - shown.clock) * source.bpm) / 60;
    const unguided = shown.beat + elapsed;
    // Whole beats or bars of difference don't show, so aim for the nearest count that looks the same.
    const spansBehind = (unguided - source.beat) / span;
    const ahead =
      span * (this.held ? Math.ceil(spansBehind - (elapsed + 0.25) / span) : Math.round(spansBehind));
    const target = source.beat + ahead;
    // A sequencer starts on its first beat: there is no time to glide.
    const error = this.held ? 0 : errorAfter(target - unguided, elapsed);
    return { beat: Math.max(shown.beat, target - error), ahead };
  }
}

function corrected(source: Tempo, { origin, scale, setsBar }: Correction): Tempo {
  return {
    bpm: source.bpm * scale,
    beat: (source.beat - origin) * scale,
    running: source.running,
    knowsBar: source.knowsBar && !setsBar,
    downbeat: setsBar ? 0 : source.downbeat,
  };
}

function isSameTempo(before: number, now: number): boolean {
  return Math.abs(now - before) <= NEW_TEMPO * before;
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
