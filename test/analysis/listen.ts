import { AudioTimeline, type HeardFrame } from '../../src/engine/audio-timeline.ts';
import type { Music } from './music.ts';
import { distance, within } from './scoring.ts';

export interface Heard {
  timeline: AudioTimeline;
  moments: HeardFrame[];
}

/** Plays samples through the analysis and the beat clock, and keeps every frame. */
export function listen(samples: Float32Array): Heard {
  const moments: HeardFrame[] = [];
  const timeline = new AudioTimeline((moment) => moments.push(moment));
  timeline.push(samples);
  return { timeline, moments };
}

/** A uniform's value in each frame from `from` seconds on. */
export function trace({ moments }: Heard, name: string, from = 0): number[] {
  return moments.filter(({ seconds }) => seconds >= from).flatMap(({ values }) => values[name]);
}

export interface BeatErrors {
  /** As a share of the true tempo. */
  tempo: number;
  /** In seconds. A missing or an extra beat counts by its distance from the nearest. */
  phase: number;
}

/** The worst errors between two seconds of music whose tempo there is `bpm`. */
export function beatErrors(heard: Heard, music: Music, bpm: number, from: number, to: number): BeatErrors {
  const { beats } = heard.timeline;
  const moments = heard.moments.filter(({ seconds }) => seconds >= from && seconds < to);
  // The partner of a beat at the very end may lie beyond it.
  const inside = (times: number[]): number[] => within(times, from, to - 0.1);
  return {
    tempo: Math.max(...moments.map((moment) => Math.abs((moment.bpm ?? 0) / bpm - 1))),
    phase: Math.max(
      ...inside(music.beats).map((time) => distance(time, beats)),
      ...inside(beats).map((time) => distance(time, music.beats)),
    ),
  };
}
