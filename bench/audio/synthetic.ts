import { Analyzer } from '../../src/audio/analysis/analyzer.ts';
import { HIT_NAMES } from '../../src/audio/analysis/names.ts';
import { ANALYSIS_RATE } from '../../src/audio/types.ts';
import { type BeatErrors, beatErrors, listen } from '../../test/analysis/listen.ts';
import { drumPattern, fourToTheFloor } from '../../test/analysis/music.ts';
import { delays } from '../../test/analysis/scoring.ts';
import { type Row, report } from '../support/index.ts';

const TEMPOS = Array.from({ length: 18 }, (_, i) => 90 + 5 * i);
const KITS_PER_TEMPO = 3;
const SECTION_SECONDS = 16;
const LOCK_SECONDS = 6;
const FOLLOW_SECONDS = 8;
const LIMITS: BeatErrors = { tempo: 0.01, phase: 0.025 };

function worst(when: string, errors: BeatErrors[]): Row[] {
  const largest = (kind: keyof BeatErrors): number => Math.max(...errors.map((error) => error[kind]));
  const failures = errors.filter(({ tempo, phase }) => tempo > LIMITS.tempo || phase > LIMITS.phase);
  return [
    { name: `worst tempo error ${when}`, value: 100 * largest('tempo'), unit: '%', target: { atMost: 1 } },
    { name: `worst phase error ${when}`, value: 1000 * largest('phase'), unit: 'ms', target: { atMost: 25 } },
    { name: `pieces over either limit ${when}`, value: failures.length, target: { atMost: 0 } },
  ];
}

/** Each piece has its own sounds, and jumps to another tempo half way. */
export function scoreFourToTheFloor(): void {
  const pieces = Array.from({ length: KITS_PER_TEMPO * TEMPOS.length }, (_, seed) => {
    const jump = 1 + (seed % (TEMPOS.length - 1));
    const tempos = [seed, seed + jump].map((index) => TEMPOS[index % TEMPOS.length]);
    const music = fourToTheFloor(
      tempos.map((bpm) => ({ bpm, seconds: SECTION_SECONDS })),
      seed,
    );
    const heard = listen(music.samples);
    return {
      start: beatErrors(heard, music, tempos[0], LOCK_SECONDS, SECTION_SECONDS),
      change: beatErrors(heard, music, tempos[1], SECTION_SECONDS + FOLLOW_SECONDS, 2 * SECTION_SECONDS),
    };
  });
  report(`Four to the floor, ${pieces.length} pieces from 90 to 175 BPM`, [
    ...worst(
      `from ${LOCK_SECONDS} s`,
      pieces.map(({ start }) => start),
    ),
    ...worst(
      `from ${FOLLOW_SECONDS} s after a change`,
      pieces.map(({ change }) => change),
    ),
  ]);
}

/** In the sound's own time. bench/audio-latency.ts measures the whole way from a microphone. */
export function measureDelay(): void {
  const kits = Array.from({ length: 20 }, (_, seed) => {
    const music = drumPattern(10, seed);
    const truth = { ...music, onset: [...music.kick, ...music.snare, ...music.hat] };
    return { truth, hits: listen(music.samples).timeline.hits };
  });
  const rows = HIT_NAMES.flatMap((name) => {
    const all = kits.flatMap(({ hits, truth }) => delays(hits[name], truth[name])).sort((a, b) => a - b);
    const at = (share: number): number => 1000 * all[Math.floor(share * (all.length - 1))];
    return [
      { name: `${name}, median`, value: at(0.5), unit: 'ms' },
      { name: `${name}, worst`, value: at(1), unit: 'ms', target: { atMost: 25 } },
    ];
  });
  report(`From a hit's first sample to its uniform, ${kits.length} kits`, rows);
}

export function measureCpu(): void {
  const seconds = 120;
  const { samples } = fourToTheFloor([{ bpm: 128, seconds }]);
  const frame = ANALYSIS_RATE / 60;
  const analyzer = new Analyzer();
  const before = process.cpuUsage();
  for (let start = 0; start < samples.length; start += frame) {
    analyzer.push(samples.subarray(start, start + frame));
    analyzer.read();
  }
  const { user, system } = process.cpuUsage(before);
  const value = (100 * (user + system)) / 1e6 / seconds;
  report(`${seconds} s of music, read 60 times a second`, [
    { name: 'CPU time', value, unit: '% of a core', target: { atMost: 5 } },
  ]);
}
