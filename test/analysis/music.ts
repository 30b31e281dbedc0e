import { ANALYSIS_RATE } from '../../src/audio/types.ts';
import { bass, hat, kick, pad, seeded, snare } from './instruments.ts';

export interface Section {
  bpm: number;
  seconds: number;
  /** A break: the beat is counted, but nothing plays. */
  silent?: boolean;
  /** The kick and the bass rest. */
  breakdown?: boolean;
}

/** Synthesised music, with the seconds at which things happen in it. */
export interface Music {
  samples: Float32Array;
  beats: number[];
  kick: number[];
  snare: number[];
  hat: number[];
}

const LEAD_IN = 0.25;
const BASS_LINE = [1, 1, 1.335, 0.891];

function emptyMusic(seconds: number): Music {
  const samples = new Float32Array(Math.round(seconds * ANALYSIS_RATE));
  return { samples, beats: [], kick: [], snare: [], hat: [] };
}

export function mixInto(samples: Float32Array, part: Float32Array, time: number, gain = 1): void {
  const start = Math.round(time * ANALYSIS_RATE);
  const length = Math.min(part.length, samples.length - start);
  for (let i = 0; i < length; i++) samples[start + i] += gain * part[i];
}

/** A kick on every beat, with hats and bass between the beats. The seed picks the sounds and the extras. */
export function fourToTheFloor(sections: Section[], seed = 0): Music {
  const random = seeded(seed);
  const drums = { kick: kick(random), snare: snare(random), hat: hat(random) };
  const playBass = bass(random);
  const root = 45 + 45 * random();
  const [backbeat, sixteenths, chords] = [random() < 0.6, random() < 0.3, random() < 0.5];
  const music = emptyMusic(sections.reduce((sum, { seconds }) => sum + seconds, 0));
  const strike = (drum: keyof typeof drums, time: number, gain = 1): void => {
    mixInto(music.samples, drums[drum], time, 0.6 * gain);
    music[drum].push(time);
  };

  let [time, end] = [LEAD_IN, 0];
  for (const { bpm, seconds, silent, breakdown } of sections) {
    const period = 60 / bpm;
    for (end += seconds; time < end; time += period) {
      const count = music.beats.push(time) - 1;
      if (silent) continue;
      const pitch = root * BASS_LINE[Math.floor(count / 4) % BASS_LINE.length];
      if (!breakdown) strike('kick', time);
      if (backbeat && count % 2 === 1) strike('snare', time);
      if (sixteenths) strike('hat', time + period / 4, 0.4);
      strike('hat', time + period / 2);
      if (sixteenths) strike('hat', time + (3 * period) / 4, 0.4);
      if (!breakdown) mixInto(music.samples, playBass(pitch, 0.45 * period), time + period / 2, 0.6);
      if (chords && count % 4 === 0) mixInto(music.samples, pad(4 * pitch, 4 * period), time, 0.6);
    }
  }
  return music;
}

/** Drums alone: kick and snare in turn, with a hat between each two. */
export function drumPattern(seconds: number, seed = 0): Music {
  const random = seeded(seed);
  const drums = { kick: kick(random), snare: snare(random), hat: hat(random) };
  const step = 0.2 + 0.1 * random();
  const music = emptyMusic(seconds);
  for (let count = 0; LEAD_IN + (count + 1) * step < seconds; count++) {
    const time = LEAD_IN + count * step;
    const drum = (['kick', 'hat', 'snare', 'hat'] as const)[count % 4];
    mixInto(music.samples, drums[drum], time, 0.6 + 0.3 * random());
    music[drum].push(time);
    if (drum !== 'hat') music.beats.push(time);
  }
  return music;
}
