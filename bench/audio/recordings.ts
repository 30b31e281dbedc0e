import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HIT_NAMES, type HitName } from '../../src/audio/analysis/names.ts';
import { decodeAudio } from '../../src/audio/decode.ts';
import { AudioTimeline } from '../../src/engine/audio-timeline.ts';
import { BEAT_WINDOW, fMeasure, HIT_WINDOW, within } from '../../test/analysis/scoring.ts';
import { runOk, tempDir } from '../../test/support/index.ts';
import { type Row, report } from '../support/index.ts';

const SETTLING_SECONDS = 5;
/** Annotated hits closer than this are one hit. */
const SAME_HIT = 0.03;
const CLASSES: Record<HitName, RegExp> = { onset: /./, kick: /KD/, snare: /SD/, hat: /HH|CY/ };
const LOCK = { beats: 8, seconds: 8 };

const hasAubio = spawnSync('aubiotrack', ['--help']).error === undefined;

interface Recording {
  name: string;
  path: string;
  /** The lines of its annotation. */
  marks: { time: number; label: string }[];
}

/** Each sound in a folder that has an annotation. `a.mix.opus` shares that of `a.opus`. */
function recordings(folder: string, extension: string): Recording[] {
  const names = readdirSync(folder).sort();
  return names.flatMap((name) => {
    const annotation = join(folder, name.replace(/(\.mix)?\.\w+$/, extension));
    if (/\.(beats|hits)$/.test(name) || !annotation.endsWith(extension) || !existsSync(annotation)) return [];
    const lines = readFileSync(annotation, 'utf8').trim().split('\n');
    const marks = lines
      .map((line) => line.trim().split(/\s+/))
      .map(([time, label = '']) => ({ time: Number(time), label }));
    return [{ name, path: join(folder, name), marks: marks.sort((a, b) => a.time - b.time) }];
  });
}

async function analyse(path: string): Promise<AudioTimeline> {
  const timeline = new AudioTimeline();
  for await (const block of decodeAudio(path)) timeline.push(block);
  return timeline;
}

/** aubio gets the same samples as Glisten, whichever decoders it was built with. */
async function aubio(tool: string, path: string): Promise<number[]> {
  const wav = join(tempDir(), 'sound.wav');
  await runOk('ffmpeg', ['-v', 'error', '-i', path, '-ac', '1', '-ar', '44100', wav]);
  return (await runOk(tool, ['-r', '44100', '-i', wav])).split('\n').filter(Boolean).map(Number);
}

/** Gathers scores by name, and gives their means as rows. */
class Scores {
  private readonly scores = new Map<string, number[]>();

  add(name: string, score: number): void {
    this.scores.set(name, [...(this.scores.get(name) ?? []), score]);
  }

  rows(): Row[] {
    return [...this.scores].map(([name, scores]) => ({
      name,
      value: scores.reduce((sum, score) => sum + score) / scores.length,
    }));
  }
}

/** The first annotated beat from which a run of them is found, with no other beat between. */
function lockTime(found: number[], truth: number[]): number {
  const start = truth.find((first, i) => {
    const run = truth.slice(i, i + LOCK.beats);
    const inside = within(found, first - BEAT_WINDOW, (run.at(-1) ?? 0) + BEAT_WINDOW);
    return run.length === LOCK.beats && fMeasure(inside, run, BEAT_WINDOW) === 1;
  });
  return start ?? Number.POSITIVE_INFINITY;
}

async function scoreBeats(folder: string): Promise<void> {
  const clips = recordings(folder, '.beats');
  const scores = new Scores();
  for (const { path, marks } of clips) {
    const timesOf = (label: RegExp): number[] =>
      marks.filter((mark) => label.test(mark.label)).map(({ time }) => time);
    const score = (found: number[], truth: number[]): number =>
      fMeasure(within(found, SETTLING_SECONDS), within(truth, SETTLING_SECONDS), BEAT_WINDOW);
    const [all, ones] = [timesOf(/^/), timesOf(/^1$/)];
    const { beats, downbeats } = await analyse(path);
    scores.add('beat', score(beats, all));
    scores.add(`locked within ${LOCK.seconds} s`, Number(lockTime(beats, all) <= LOCK.seconds));
    if (ones.length > 0) scores.add('downbeat', score(downbeats, ones));
    if (hasAubio) scores.add('aubiotrack', score(await aubio('aubiotrack', path), all));
  }
  if (clips.length > 0) report(`Beats in ${clips.length} clips of ${folder}, mean F-measure`, scores.rows());
}

async function scoreHits(title: string, tracks: Recording[]): Promise<void> {
  const scores = new Scores();
  for (const { path, marks } of tracks) {
    const truth = (name: HitName): number[] =>
      marks
        .filter(({ label }) => CLASSES[name].test(label))
        .map(({ time }) => time)
        .filter((time, i, all) => i === 0 || time - all[i - 1] >= SAME_HIT);
    const { hits } = await analyse(path);
    for (const name of HIT_NAMES) {
      if (truth(name).length > 0) scores.add(name, fMeasure(hits[name], truth(name), HIT_WINDOW));
    }
    if (hasAubio)
      scores.add('aubioonset', fMeasure(await aubio('aubioonset', path), truth('onset'), HIT_WINDOW));
  }
  if (tracks.length > 0) report(`Hits in ${tracks.length} ${title}, mean F-measure`, scores.rows());
}

/** Scores the annotated recordings in each folder of `data`. */
export async function scoreRecordings(data: string): Promise<void> {
  const folders = readdirSync(data, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => join(data, name));
  if (!folders.some((folder) => ['.beats', '.hits'].some((kind) => recordings(folder, kind).length > 0))) {
    throw new Error(`No folder in ${data} holds a sound with a .beats or .hits file beside it.`);
  }
  if (!hasAubio) console.log('\nTo compare with aubio, install it: apt-get install aubio-tools');
  for (const folder of folders) {
    await scoreBeats(folder);
    const tracks = recordings(folder, '.hits');
    const isMix = ({ name }: Recording): boolean => name.includes('.mix.');
    await scoreHits(
      `tracks of ${folder}`,
      tracks.filter((track) => !isMix(track)),
    );
    await scoreHits(`mixes of ${folder}`, tracks.filter(isMix));
  }
}
