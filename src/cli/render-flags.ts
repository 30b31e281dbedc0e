import { type Command as Cli, InvalidArgumentError, Option } from 'commander';
import { MAX_JOBS } from '../engine/render/jobs.ts';
import type { RenderInput, RenderOptions } from '../engine/render/options.ts';
import type { Span } from '../engine/render/plan.ts';
import { MAX_FPS, parseRate } from '../engine/render/rate.ts';
import { DEFAULT_FPS } from '../engine/settings.ts';
import { UsageError } from '../errors.ts';
import { parseDestination } from '../media/output/destination.ts';
import type { Size } from '../protocol/frame.ts';
import type { Rate } from '../protocol/output.ts';
import { integerFrom, newCommand, numberFrom, parseSize } from './command.ts';
import { type NamedShow, parseShowArguments, type ShowArguments } from './show-arguments.ts';
import { addShowFlags, cameraSource, type ShowFlags, showOptions } from './show-flags.ts';

interface RenderFlags extends ShowFlags {
  out?: string;
  size?: Size;
  fps?: Rate;
  frames?: number;
  duration?: number;
  range?: Span;
  start?: number;
  seed?: number;
  supersample?: number;
  motionBlur?: number;
  jobs?: number;
  replay?: string;
  resume?: boolean;
  overwrite?: boolean;
  reportFlashes?: boolean;
  hideCode?: boolean;
}

const DEFAULT_OUT = 'frames/glisten_%05d.jpg';
const MAX_FRAMES = 1_000_000_000;
const MAX_SECONDS = 1_000_000;
const MAX_SUPERSAMPLE = 8;
const MAX_MOTION_BLUR = 256;

/** What a take holds for itself. */
const FIXED_BY_A_TAKE = ['scenes', 'texture', 'include', 'set', 'params', 'backbuffer', 'fade', 'bpm'];

const EXAMPLES = `
Examples:
  glisten render --audio song.flac --size 1920x1080 --out clip.mp4 a.glsl b.glsl
  glisten render --duration 10 --fps 29.97 --out out/f_%05d.png a.glsl
  glisten render --start 12.5 --size 3840x2160 --supersample 2 --out poster.png a.glsl
  glisten render --replay friday --size 1920x1080 --out friday.mov`;

function rateFlag(text: string): Rate {
  const rate = parseRate(text);
  if (rate) return rate;
  throw new InvalidArgumentError(
    `Give a rate above 0 and up to ${MAX_FPS}, such as 60, 29.97 or 30000/1001.`,
  );
}

function rangeFlag(text: string): Span {
  const [, first = '0', last = first] = /^(\d+)(?:\s*[-–]\s*(\d+))?$/.exec(text.trim()) ?? [];
  const span = { first: Number(first), last: Number(last) };
  if (span.first >= 1 && span.first <= span.last && span.last <= MAX_FRAMES) return span;
  throw new InvalidArgumentError('Give the first frame and the last, counted from 1, such as 601-1200.');
}

export function renderCommand(): Cli {
  const cli = newCommand('glisten render', 'Renders frames or a video on a fixed clock, with no display.')
    .argument('[LAYER...]', 'a show file, or shaders, each drawn over the one before')
    .optionsGroup('Output:')
    .option(
      '--out <PATH>',
      `frames as f_%05d.jpg, .png or .tga; a video as .mp4, .mov, .webm, .gif or .y4m; - for Y4M on stdout (default: ${DEFAULT_OUT})`,
    )
    .option('--size <WxH>', "the size of the picture (default: 800x600, or the take's)", parseSize)
    .option('--overwrite', 'replace files that are there')
    .addOption(
      new Option('--resume', 'keep the frames that are there, and add the rest').conflicts('overwrite'),
    )
    .option('--report-flashes', "list the times at which the frames fail WCAG's flash thresholds")
    .optionsGroup('Time:')
    .option(
      '--fps <N>',
      `frames a second, such as 30, 29.97 or 30000/1001 (default: ${DEFAULT_FPS})`,
      rateFlag,
    )
    .option('--frames <N>', 'the length (default: that of the take or the sound)', integerFrom(1, MAX_FRAMES))
    .addOption(
      new Option('--duration <S>', 'the length in seconds')
        .argParser(numberFrom(1 / MAX_FPS, MAX_SECONDS))
        .conflicts('frames'),
    )
    .option('--start <S>', 'the time of frame 1, also in the sound (default: 0)', numberFrom(0, MAX_SECONDS))
    .option('--range <A-B>', 'write only these frames of the whole render', rangeFlag)
    .addOption(new Option('--replay <DIR>', 'render a take that --record made').conflicts(FIXED_BY_A_TAKE))
    .addOption(new Option('--hide-code', 'leave out the code that the take showed').conflicts('showCode'))
    .optionsGroup('Drawing:')
    .option('--supersample <N>', 'average N x N pixels into each', integerFrom(1, MAX_SUPERSAMPLE))
    .option('--motion-blur <N>', 'average N moments into each frame', integerFrom(1, MAX_MOTION_BLUR))
    .option(
      '--seed <N>',
      "picks the values of `rand` (default: 0, or the take's)",
      integerFrom(0, 2 ** 32 - 1),
    )
    .option('--jobs <N>', 'processes that draw frames side by side', integerFrom(1, MAX_JOBS))
    .addHelpText('after', EXAMPLES);
  return addShowFlags(cli);
}

function inputOf(parsed: ShowArguments<RenderFlags>): RenderInput {
  const { flags, source } = parsed;
  const layers = source.file ? [source.file.path] : source.additions.layers;
  if (flags.replay === undefined) return { kind: 'layers', show: showOptions(parsed) };
  if (layers.length > 0)
    throw new UsageError(`A take holds its own shaders. Leave out ${layers[0]}, or --replay.`);
  const { format, filter, wrap } = flags;
  const camera = flags.camera === undefined ? undefined : cameraSource(flags);
  return {
    kind: 'take',
    folder: flags.replay,
    format,
    filter,
    wrap,
    camera,
    showsCode: flags.hideCode ? false : flags.showCode,
  };
}

/** Undefined where only help was asked for. */
export function parseRender(args: string[], show?: NamedShow): RenderOptions | undefined {
  const parsed = parseShowArguments<RenderFlags>(renderCommand, args, show);
  if (!parsed) return undefined;
  const { flags } = parsed;
  const {
    fps,
    start = 0,
    frames,
    duration,
    range,
    supersample = 1,
    motionBlur = 1,
    size,
    seed,
    jobs,
  } = flags;
  const destination = parseDestination(flags.out ?? DEFAULT_OUT);
  if (destination.kind === 'video' && flags.resume) {
    throw new UsageError('--resume finishes a sequence of frames. A video has to be rendered again whole.');
  }
  if (flags.out === '-' && process.stdout.isTTY) {
    throw new UsageError('--out - writes video to standard output. Pipe it to a program, or name a file.');
  }
  return {
    input: inputOf(parsed),
    audio: { source: flags.audio, format: flags.audioFormat, offsetMs: flags.audioOffset ?? 0 },
    destination,
    ifExists: flags.resume ? 'resume' : flags.overwrite ? 'overwrite' : 'refuse',
    timing: { rate: fps ?? { frames: DEFAULT_FPS, seconds: 1 }, start, frames, duration, range },
    sampling: { supersample, motionBlur },
    flashes: { limit: flags.limitFlashes ?? false, report: flags.reportFlashes ?? false },
    size,
    seed,
    jobs,
  };
}
