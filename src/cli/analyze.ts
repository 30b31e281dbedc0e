import { HIT_NAMES } from '../audio/analysis/names.ts';
import { decodeAudio } from '../audio/decode.ts';
import { toFrames } from '../audio/pcm/stereo.ts';
import { resolveSource } from '../audio/source.ts';
import { AudioTimeline } from '../engine/audio-timeline.ts';
import { UserError } from '../errors.ts';
import { Overview } from './analyze-overview.ts';
import { clockTime, plotPath, savePlot } from './analyze-plot.ts';
import { newCommand, numberFrom, parseCommand } from './command.ts';

interface AnalyzeFlags {
  json?: boolean;
  plot?: string;
  duration?: number;
  audioFormat?: string;
}

/** A formula has no end. */
const FORMULA_SECONDS = 60;
/** A pipe that runs on past this, when no length is given, is taken to be endless. */
const MAX_PIPE_HOURS = 2;
const MAX_SECONDS = 1_000_000;

const EXAMPLES = `
Examples:
  glisten analyze song.flac
  glisten analyze --duration 20 --plot song.png song.flac
  ./synth | glisten analyze --json --duration 30 --audio-format u8:8000:1 -`;

async function play(audio: string, flags: AnalyzeFlags, timeline: AudioTimeline): Promise<void> {
  const { kind } = resolveSource(audio, flags.audioFormat);
  const limits: Partial<Record<typeof kind, number>> = {
    bytebeat: FORMULA_SECONDS,
    pipe: MAX_PIPE_HOURS * 3600,
  };
  let left = toFrames(flags.duration ?? limits[kind] ?? Number.POSITIVE_INFINITY);
  for await (const block of decodeAudio(audio, { format: flags.audioFormat })) {
    timeline.push(block.subarray(0, left));
    left -= block.length;
    if (left > 0) continue;
    if (kind !== 'pipe' || flags.duration !== undefined) return;
    throw new UserError(`The sound runs on past ${MAX_PIPE_HOURS} hours. Give --duration.`);
  }
}

function json({ bpm = 0, beats, downbeats, drops, hits }: AudioTimeline): string {
  const rounded = (times: number[]): number[] => times.map((time) => Number(time.toFixed(3)));
  return JSON.stringify({
    bpm: Number(bpm.toFixed(2)),
    beats: rounded(beats),
    onsets: rounded(hits.onset),
    kick: rounded(hits.kick),
    snare: rounded(hits.snare),
    hat: rounded(hits.hat),
    downbeats: rounded(downbeats),
    drops: rounded(drops),
  });
}

function summary({ seconds, bpm, beats, downbeats, drops, hits }: AudioTimeline, overview: Overview): string {
  const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
  const tempo = `${bpm?.toFixed(1)} BPM, ${counted(beats.length, 'beat')} from ${clockTime(beats[0] ?? 0, 1)}`;
  const rows = [
    ['length', clockTime(seconds, 1)],
    ['beat', bpm === undefined ? 'none found' : tempo],
    ['bar', counted(downbeats.length, 'downbeat')],
    ['drop', drops.map((time) => clockTime(time, 1)).join(', ') || 'none found'],
    ...HIT_NAMES.map((name) => [name, counted(hits[name].length, 'hit')]),
    ...overview.statistics.map(({ name, mean, peak }) => [
      name,
      `mean ${mean.toFixed(2)}, peak ${peak.toFixed(2)}`,
    ]),
  ];
  return rows.map(([name = '', text]) => `${name.padEnd(8)}${text}`).join('\n');
}

export async function runAnalyze(args: string[]): Promise<void> {
  const cli = newCommand('glisten analyze', 'Shows what the audio uniforms will do with a sound.')
    .argument('<AUDIO>', 'a sound file, a .bytebeat file, or - for stdin')
    .option('--json', 'print the tempo, and the seconds of each beat, hit, downbeat and drop')
    .option('--plot <PNG>', 'draw bands, levels, hits, beats, bars and drops over time', plotPath)
    .option(
      '--duration <S>',
      `stop after so many seconds (default: all, or ${FORMULA_SECONDS} of a formula)`,
      numberFrom(0.1, MAX_SECONDS),
    )
    .option('--audio-format <FORMAT>', 'raw sound, such as u8:8000:1')
    .addHelpText('after', EXAMPLES);
  const flags = parseCommand<AnalyzeFlags>(cli, args);
  if (!flags) return;

  const overview = new Overview();
  const timeline = new AudioTimeline((moment) => overview.add(moment));
  await play(cli.args[0] ?? '', flags, timeline);
  if (flags.plot) await savePlot(flags.plot, timeline, overview);
  process.stdout.write(`${flags.json ? json(timeline) : summary(timeline, overview)}\n`);
}
