import { Analyzer } from '../audio/analysis/analyzer.ts';
import { HIT_NAMES, type HitName } from '../audio/analysis/names.ts';
import { ANALYSIS_RATE } from '../audio/types.ts';
import { BeatClock, type BeatReading } from './beat-clock.ts';

/** The uniforms are read this often, in samples: like a show at 172 frames a second. */
const FRAME_SAMPLES = 256;
const FRAME_SECONDS = FRAME_SAMPLES / ANALYSIS_RATE;

/** The uniforms at one moment. */
export interface HeardFrame {
  seconds: number;
  values: Record<string, number[]>;
  bpm: number | undefined;
}

/** Plays sound through the same analysis and beat clock as a show, and notes when the uniforms fire. */
export class AudioTimeline {
  /** The seconds at which `beat` passes a whole number. */
  readonly beats: number[] = [];
  /** The same for `bar`. */
  readonly downbeats: number[] = [];
  /** The seconds at which `drop` becomes 1. */
  readonly drops: number[] = [];
  /** The seconds at which each hit uniform becomes 1. */
  readonly hits: Record<HitName, number[]> = { onset: [], kick: [], snare: [], hat: [] };
  private readonly analyzer = new Analyzer();
  private readonly clock = new BeatClock();
  private readonly tempos: number[] = [];
  private readonly watch: ((moment: HeardFrame) => void) | undefined;
  private samples = 0;
  private last: BeatReading | undefined;

  constructor(watch?: (moment: HeardFrame) => void) {
    this.watch = watch;
  }

  get seconds(): number {
    return this.samples / ANALYSIS_RATE;
  }

  /** The median of the tempos at the beats; undefined if no beat was found. */
  get bpm(): number | undefined {
    return this.tempos.toSorted((a, b) => a - b)[Math.floor(this.tempos.length / 2)];
  }

  push(samples: Float32Array): void {
    for (let start = 0; start < samples.length; ) {
      const piece = samples.subarray(start, start + FRAME_SAMPLES - (this.samples % FRAME_SAMPLES));
      this.analyzer.push(piece);
      start += piece.length;
      this.samples += piece.length;
      if (this.samples % FRAME_SAMPLES === 0) this.frame();
    }
  }

  private frame(): void {
    const { seconds } = this;
    const { values, tempo } = this.analyzer.read();
    for (const name of HIT_NAMES) if (values[name]?.[0] === 1) this.hits[name].push(seconds);
    if (values.drop?.[0] === 1) this.drops.push(seconds);
    const reading = this.clock.read(seconds, { detected: tempo });
    if (reading) this.noteCounts(reading);
    this.watch?.({ seconds, values, bpm: reading?.bpm });
  }

  private noteCounts(reading: BeatReading): void {
    const last = this.last ?? reading;
    this.last = reading;
    if (this.notePassing(this.beats, last.beat, reading.beat)) this.tempos.push(reading.bpm);
    this.notePassing(this.downbeats, last.bar, reading.bar);
  }

  /** Adds the second within this frame at which a count passed a whole number, if it did. */
  private notePassing(times: number[], before: number, now: number): boolean {
    if (Math.floor(now) === Math.floor(before)) return false;
    times.push(this.seconds - (FRAME_SECONDS * (now % 1)) / (now - before));
    return true;
  }
}
