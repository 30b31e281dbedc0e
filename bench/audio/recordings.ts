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
const HIT_TARGETS: Record<HitName, number> = { onset: 0.95, kick: 0.85, snare: 0.7, hat: 0.88 };

const hasAubio = spawnSync('aubiotrack', ['--help']).error === undefined;

interface Recording {
  name: string;
  path: string;
  /** The lines of its annotation. */
  marks: { time: number; label: string }[];
}

/** Each sound in a folder that has an annotation. `a.mix.opus` shares that of `a.opus`. */
function recordings(folder: string, extension: string): Recording[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  const found = names.flatMap((name) => {
    const annotation = join(folder, name.replace(/(\.mix)?\.\w+$/, extension));
    if (name.endsWith(extension) || !annotation.endsWith(extension) || !existsSync(annotation)) return [];
    const lines = readFileSync(annotation, 'utf8').trim().split('\n');
    const marks = lines
      .map((line) => line.trim().split(/\s+/))
      .map(([time, label = '']) => ({ time: Number(time), label }));
    return [{ name, path: join(folder, name), marks: marks.sort((a, b) => a.time - b.time) }];
  });
  if (found.length === 0) throw new Error(`${folder} holds no sound with a ${extension} file beside it.`);
  return found;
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
  readonly #scores = new Map<string, number[]>();

  add(name: string, score: number): void {
    this.#scores.set(name, [...(this.#scores.get(name) ?? []), score]);
  }

  rows(targets: Record<string, number> = {}): Row[] {
    return [...this.#scores].map(([name, scores]) => ({
      name,
      value: scores.reduce((sum, score) => sum + score) / scores.length,
      target: name in targets ? { atLeast: targets[name] } : undefined,
    }));
  }
}

async function scoreBeats(folder: string): Promise<void> {
  const clips = recordings(folder, '.beats');
  const [totals, genres] = [new Scores(), new Scores()];
  for (const { name, path, marks } of clips) {
    const truth = marks.map(({ time }) => time);
    const score = (found: number[]): number =>
      fMeasure(within(found, SETTLING_SECONDS), within(truth, SETTLING_SECONDS), BEAT_WINDOW);
    const ours = score((await analyse(path)).beats);
    totals.add('beat', ours);
    genres.add(`beat, ${name.split('.')[0]}`, ours);
    if (hasAubio) totals.add('aubiotrack', score(await aubio('aubiotrack', path)));
  }
  report(`Beats in ${clips.length} clips, mean F-measure`, [
    ...totals.rows({ beat: 0.66 }),
    ...genres.rows(),
  ]);
}

async function scoreHits(
  title: string,
  tracks: Recording[],
  targets?: Record<string, number>,
): Promise<void> {
  const scores = new Scores();
  for (const { path, marks } of tracks) {
    const truth = (name: HitName): number[] =>
      marks
        .filter(({ label }) => CLASSES[name].test(label))
        .map(({ time }) => time)
        .filter((time, i, all) => i === 0 || time - all[i - 1] >= SAME_HIT);
    const { hits } = await analyse(path);
    for (const name of HIT_NAMES) scores.add(name, fMeasure(hits[name], truth(name), HIT_WINDOW));
    if (hasAubio)
      scores.add('aubioonset', fMeasure(await aubio('aubioonset', path), truth('onset'), HIT_WINDOW));
  }
  report(`Hits in ${tracks.length} ${title}, mean F-measure`, scores.rows(targets));
}

/** Scores the annotated recordings in the `beats` and `drums` folders of `data`. */
export async function scoreRecordings(data: string): Promise<void> {
  if (!hasAubio) console.log('\nTo compare with aubio, install it: apt-get install aubio-tools');
  await scoreBeats(join(data, 'beats'));
  const tracks = recordings(join(data, 'drums'), '.hits');
  const mixes = tracks.filter(({ name }) => name.includes('.mix.'));
  await scoreHits(
    'drum tracks',
    tracks.filter((track) => !mixes.includes(track)),
    HIT_TARGETS,
  );
  await scoreHits('full mixes', mixes);
}
