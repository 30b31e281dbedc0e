import type { OfflineAudio } from '../../audio/offline.ts';
import { UsageError, UserError } from '../../errors.ts';
import { checkSize } from '../../media/output/destination.ts';
import { prepareFolder } from '../../media/output/partial-file.ts';
import { VIDEO_FORMATS } from '../../media/output/video-formats.ts';
import type { Size } from '../../protocol/frame.ts';
import type { FlashSpan, Soundtrack } from '../../protocol/output.ts';
import { followsSound } from '../layers/version.ts';
import { RendererLost } from '../renderer-process.ts';
import { checkExisting, folderOf, warnOfLeftovers } from './existing-output.ts';
import { chooseJobs } from './jobs.ts';
import type { RenderOptions, RenderReporter, RenderSignals } from './options.ts';
import { givenSeconds, lengthOf, planSpan, type Span } from './plan.ts';
import { Player } from './player.ts';
import { secondsOf } from './rate.ts';
import { showTimeline, type Timeline } from './timeline.ts';
import { WorkerPool } from './worker-pool.ts';

export interface RenderResult {
  size: Size;
  /** Frames that were to be written, those that were, and those that `--resume` found there. */
  wanted: number;
  written: number;
  kept: number;
  /** From the first frame that was written to the finished output. */
  seconds: number;
  /** With `--report-flashes`, those in the frames that were written. */
  flashes: FlashSpan[];
}

/** Renders on a fixed clock. Throws UserErrors, and leaves no partial file and no process behind. */
export async function render(
  options: RenderOptions,
  reporter: RenderReporter,
  signals: RenderSignals,
): Promise<RenderResult> {
  const timeline = await timelineOf(options, reporter);
  const size = options.size ?? timeline.size;
  checkSize(options.destination, size);

  const pool = new WorkerPool(timeline.picture, reporter);
  signals.kill.addEventListener('abort', () => pool.kill());
  let audio: OfflineAudio | undefined;
  try {
    audio = await openAudio(options, timeline);
    return await new Render({ ...options, size }, timeline, pool, audio, reporter, signals.stop).run();
  } catch (error) {
    pool.kill();
    if (!(error instanceof RendererLost)) throw error;
    throw new UserError(`${error.message} If memory ran out, lower --size, --supersample or --jobs.`);
  } finally {
    audio?.close();
    await pool.close();
  }
}

async function timelineOf({ input, seed }: RenderOptions, reporter: RenderReporter): Promise<Timeline> {
  if (input.kind === 'layers') return showTimeline(input.show, seed ?? 0, reporter);
  return (await import('./replay.ts')).takeTimeline(input, seed, reporter);
}

async function openAudio(
  { audio, timing }: RenderOptions,
  timeline: Timeline,
): Promise<OfflineAudio | undefined> {
  const source = audio.source ?? timeline.audio;
  if (source === undefined) return undefined;
  const { openOfflineAudio } = await import('../../audio/offline.ts');
  return openOfflineAudio({ ...audio, source, until: givenSeconds(timing) });
}

class Render {
  constructor(
    private readonly options: RenderOptions & { size: Size },
    private readonly timeline: Timeline,
    private readonly pool: WorkerPool,
    private readonly audio: OfflineAudio | undefined,
    private readonly reporter: RenderReporter,
    private readonly stop: AbortSignal,
  ) {}

  async run(): Promise<RenderResult> {
    const { options, timeline, pool, reporter } = this;
    const { destination, size, timing, sampling, ifExists, flashes } = options;
    const span = planSpan(timing, destination, timeline.seconds ?? this.audio?.duration);
    const kept = await checkExisting(options, span);
    const counts = { size, wanted: lengthOf(span) - kept.size, kept: kept.size };
    if (counts.wanted === 0) return { ...counts, written: 0, seconds: 0, flashes: [] };

    const drawn = await this.drawnSize();
    const limitsFlashes = flashes.limit && options.input.kind === 'take';
    await timeline.open(pool);
    const player = new Player({
      timeline,
      pool,
      audio: this.heard(),
      timing,
      sampling,
      size: drawn,
      limitsFlashes,
    });
    const countsFlashes = flashes.report || this.limitsFlashes();
    if (countsFlashes && (options.jobs ?? 1) > 1) {
      reporter.info(`Flashes are counted from frame to frame: using one job, not ${options.jobs}.`);
    }
    const jobs = chooseJobs(
      countsFlashes ? { ...options, jobs: 1 } : options,
      {
        frames: counts.wanted,
        size: drawn,
        hasFeedback: timeline.hasFeedback(),
        hasCamera: timeline.show.params.get('camera'),
        drawsOnCpu: (await pool.driver).software,
      },
      reporter.info,
    );
    const soundtrack = await this.soundtrack(span);
    const output = {
      destination,
      size,
      rate: timing.rate,
      overwrite: ifExists !== 'refuse',
      soundtrack,
      reportsFlashes: flashes.report,
    };

    const folder = folderOf(destination);
    if (folder) await prepareFolder(folder);
    try {
      await pool.begin(jobs, { output, sampling });
      const missing = trim(span, kept);
      await this.runUpTo(missing.first, player);
      const result = { ...counts, ...(await this.write(missing, kept, counts.wanted, player)) };
      if (destination.kind === 'images' && ifExists === 'overwrite' && !timing.range) {
        await warnOfLeftovers(destination.sequence, span, reporter.warn);
      }
      return result;
    } catch (error) {
      await pool.abandon();
      // With the workers gone, their partial files count as abandoned.
      if (folder) await prepareFolder(folder).catch(() => {});
      throw error;
    }
  }

  /** The sound, unless it is only a soundtrack and the picture is the same without its analysis. */
  private heard(): OfflineAudio | undefined {
    const { show, advance } = this.timeline;
    return advance || show.loaded().some(followsSound) ? this.audio : undefined;
  }

  private limitsFlashes(): boolean {
    return this.options.flashes.limit || this.timeline.show.params.get('limit-flashes');
  }

  /** Why each frame needs those before it, if it does. */
  private dependence(): string | false {
    return this.limitsFlashes()
      ? 'Flashes are limited'
      : this.timeline.hasFeedback() && 'A layer has feedback';
  }

  /** Brings the show to the state that it has before that frame. */
  private async runUpTo(first: number, player: Player): Promise<void> {
    const { reporter, stop } = this;
    const dependence = this.dependence();
    if (this.heard() && (first > 1 || this.options.timing.start > 0)) {
      reporter.info(`Analysing the sound up to frame ${first} first.`);
    }
    if (dependence && first > 1) {
      reporter.info(`${dependence}, so frames 1 to ${first - 1} are drawn first, and not written.`);
    }
    await player.leadIn(stop);
    reporter.begin('Running up', first - 1);
    for (let number = 1; number < first && !stop.aborted; number++) {
      await player.play(number, dependence ? 'draw' : 'skip');
      reporter.progress(number);
    }
  }

  private async write(
    { first, last }: Span,
    kept: Set<number>,
    wanted: number,
    player: Player,
  ): Promise<Pick<RenderResult, 'written' | 'seconds' | 'flashes'>> {
    const passOver = this.dependence() ? 'draw' : 'skip';
    const startedAt = performance.now();
    let written = 0;
    this.reporter.begin('Rendering', wanted);
    for (let number = first; number <= last && !this.stop.aborted; number++) {
      await player.play(number, kept.has(number) ? passOver : 'write');
      if (!kept.has(number)) this.reporter.progress(++written);
    }
    const flashes = await this.pool.finish();
    return { written, flashes, seconds: (performance.now() - startedAt) / 1000 };
  }

  private async drawnSize(): Promise<Size> {
    const { size, sampling } = this.options;
    const { maxSide } = await this.pool.driver;
    const drawn = { width: size.width * sampling.supersample, height: size.height * sampling.supersample };
    if (Math.max(drawn.width, drawn.height) <= maxSide) return drawn;
    const flags = sampling.supersample > 1 ? '--size or --supersample' : '--size';
    throw new UsageError(
      `${drawn.width}x${drawn.height} is more than this GPU can draw: its longest side is ${maxSide}. Lower ${flags}.`,
    );
  }

  private async soundtrack(span: Span): Promise<Soundtrack | undefined> {
    const { destination, timing } = this.options;
    if (!this.audio || destination.kind !== 'video' || !VIDEO_FORMATS[destination.format].sound)
      return undefined;
    const start = timing.start + secondsOf(span.first - 1, timing.rate);
    const duration = secondsOf(lengthOf(span), timing.rate);
    return { path: await this.audio.soundtrack(start + duration), start, duration };
  }
}

/** The span without the frames at its two ends that are there already. */
function trim({ first, last }: Span, kept: Set<number>): Span {
  const missing = { first, last };
  while (kept.has(missing.first)) missing.first++;
  while (kept.has(missing.last)) missing.last--;
  return missing;
}
