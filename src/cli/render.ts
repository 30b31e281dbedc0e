import type { Command } from 'commander';
import type { RenderOptions, RenderReporter, RenderSignals } from '../engine/render/options.ts';
import { type RenderResult, render } from '../engine/render/render.ts';
import { type Say, UserError } from '../errors.ts';
import { describeDestination } from '../media/output/destination.ts';
import { formatDiagnostic } from '../shader/diagnostics.ts';
import { keepHeapSmall } from '../system/heap.ts';
import { Progress } from './progress.ts';
import { parseRender, renderCommand } from './render-flags.ts';
import { findShowFile } from './show-arguments.ts';
import { onSignals } from './signals.ts';
import { Terminal } from './terminal.ts';

/** A GIF counts in hundredths of a second, and browsers stretch a delay of one to ten. */
const FASTEST_GIF = 50;

function reportTo(terminal: Terminal, progress: Progress): RenderReporter {
  const above =
    (level: 'info' | 'warn' | 'error'): Say =>
    (message) => {
      progress.clear();
      terminal[level](message);
    };
  return {
    info: above('info'),
    warn: above('warn'),
    errors: (errors) => above('error')(errors.map((error) => formatDiagnostic(error)).join('\n')),
    begin: (label, frames) => progress.begin(label, frames),
    progress: (done) => progress.update(done),
  };
}

function listenForSignals(say: Say): RenderSignals {
  const [stop, kill] = [new AbortController(), new AbortController()];
  const finish = (): void => {
    say('Finishing the frames in hand. Press Ctrl-C again to quit at once.');
    stop.abort();
  };
  onSignals(finish, () => kill.abort());
  return { stop: stop.signal, kill: kill.signal };
}

function summarise(
  { size, wanted, written, kept, seconds }: RenderResult,
  { destination }: RenderOptions,
): string {
  const place = describeDestination(destination);
  if (wanted === 0) return `Nothing to do: every frame of ${place} is there.`;
  if (written < wanted) {
    const sequel = destination.kind === 'images' ? 'Add --resume to go on.' : `They are in ${place}.`;
    throw new UserError(`Stopped after ${written} of ${wanted} frames.${written > 0 ? ` ${sequel}` : ''}`);
  }
  const frames = `${written} frame${written === 1 ? '' : 's'} of ${size.width}x${size.height}`;
  const pace = `${seconds.toFixed(2)} s (${(written / seconds).toFixed(1)} fps)`;
  return `Rendered ${frames} to ${place} in ${pace}.${kept > 0 ? ` Kept ${kept} from before.` : ''}`;
}

function timestamp(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, '0')}`;
}

function reportFlashes({ flashes, written }: RenderResult, { info, warn }: RenderReporter): void {
  const threshold = "WCAG's limit of three flashes a second";
  const lines = flashes
    .toSorted((a, b) => a.from - b.from)
    .map(({ kind, from, to }) => `  ${timestamp(from)} to ${timestamp(to)}  ${kind} flashes`);
  if (lines.length > 0)
    warn(`These times fail ${threshold}. --limit-flashes reduces them.\n${lines.join('\n')}`);
  else if (written > 0) info(`Found no time that fails ${threshold}, in the frames just written.`);
}

export async function runRender(args: string[]): Promise<void> {
  const playCommand = async (): Promise<Command> => (await import('./play-flags.ts')).playCommand();
  const options = parseRender(args, await findShowFile(renderCommand, args, playCommand));
  if (!options) return;
  keepHeapSmall();
  const progress = new Progress(process.stderr);
  const reporter = reportTo(new Terminal(), progress);
  const { destination, timing } = options;
  const isGif = destination.kind === 'video' && destination.format === 'gif';
  if (isGif && timing.rate.frames > FASTEST_GIF * timing.rate.seconds) {
    reporter.warn(
      `Browsers slow down a GIF of over ${FASTEST_GIF} frames a second. Use --fps ${FASTEST_GIF} or 25.`,
    );
  }
  const signals = listenForSignals(reporter.info);
  try {
    const result = await render(options, reporter, signals);
    if (options.flashes.report) reportFlashes(result, reporter);
    reporter.info(summarise(result, options));
  } catch (error) {
    throw signals.kill.aborted ? new UserError('Stopped. What was unfinished has been removed.') : error;
  } finally {
    progress.clear();
  }
}
