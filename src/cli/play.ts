import type { Command } from 'commander';
import { openControls } from '../control/inputs.ts';
import { LiveControlHost, missingFlags } from '../engine/live/control-host.ts';
import type { Logger } from '../engine/live/layer-reports.ts';
import { LiveShow } from '../engine/live/live-show.ts';
import { LivePanelHost } from '../engine/live/panel-host.ts';
import type { RendererProcess } from '../engine/renderer-process.ts';
import type { LiveOptions } from '../engine/settings.ts';
import { messageOf } from '../errors.ts';
import { keepHeapLevel } from '../system/heap.ts';
import { openKeyboard } from './keyboard.ts';
import { type KeyContext, pressKey } from './keys.ts';
import { parsePlay, playCommand } from './play-flags.ts';
import { findShowFile } from './show-arguments.ts';
import { onSignals } from './signals.ts';
import { StatusReporter } from './status.ts';
import { Terminal } from './terminal.ts';

interface Part {
  close(): unknown;
}

/** Opens what feeds and watches the show, adding each to `parts` so that a failure closes the rest. */
async function connect(live: LiveShow, options: LiveOptions, log: Logger, parts: Part[]): Promise<void> {
  const { audio, controls, mute, panel, recordFolder } = options;
  const take =
    recordFolder === undefined
      ? undefined
      : await (await import('../engine/take/journal.ts')).recordShow(recordFolder, live, options, log.warn);
  if (take) parts.push(take);
  for (const event of options.opening) live.show.apply(event, 0);
  if (options.restore) await live.saver.restore();
  parts.push(await openControls(controls, (events) => live.send(events), log, new LiveControlHost(live)));
  const missing = missingFlags(live.show, options);
  if (missing.length > 0) log.info(`Some of the show's bindings need ${missing.join(' and ')}.`);
  if (audio) {
    const { openLiveAudio } = await import('../audio/live.ts');
    const onSamples = take?.samples.bind(take);
    const feed = await openLiveAudio({ ...audio, ...log, mute, clock: () => live.clock(), onSamples });
    live.audio = feed;
    parts.push(feed);
  }
  if (panel) {
    const { openPanel } = await import('../panel/server.ts');
    const place = panel.host === undefined ? { host: controls.host } : { hostFlag: '--panel-host' };
    parts.push(await openPanel({ ...panel, ...place }, new LivePanelHost(live, options), log));
  }
}

/** A fault in one of our own side jobs must not take the picture down. */
function surviveFaults(log: Logger): void {
  const seen = new Set<string>();
  process.removeAllListeners('uncaughtException').on('uncaughtException', (error) => {
    const message = messageOf(error);
    if (!seen.has(message)) log.error(`A fault in Glisten, which plays on: ${message}`);
    seen.add(message);
  });
}

export async function runPlay(args: string[], stage: RendererProcess): Promise<void> {
  const renderCommand = async (): Promise<Command> => (await import('./render-flags.ts')).renderCommand();
  const options = parsePlay(args, await findShowFile(playCommand, args, renderCommand));
  if (!options) return;
  const terminal = new Terminal();
  const log: Logger = {
    info: (text) => terminal.info(text),
    warn: (text) => terminal.warn(text),
    error: (text) => terminal.error(text),
  };
  const live = new LiveShow(options, log, stage);
  const status = new StatusReporter(live, terminal);
  const keys: KeyContext = { live, status, say: log.info };
  const parts: Part[] = [status, terminal];
  live.onKey = (key) => pressKey(keys, key, 'window');
  onSignals(
    () => live.stop(),
    () => process.exit(1),
  );
  try {
    await connect(live, options, log, parts);
    await live.play(() => {
      const keyboard = openKeyboard(options.audio?.source === '-', (key) => pressKey(keys, key, 'terminal'));
      if (keyboard) parts.push(keyboard);
      const { width, height } = live.size;
      log.info(
        `Playing at ${width}x${height}${options.headless ? ' without a window' : ''}. h lists the keys, q quits.`,
      );
      status.start(options.debug);
      surviveFaults(log);
      keepHeapLevel();
    });
  } finally {
    await Promise.allSettled([live, ...parts].map(async (part) => part.close()));
  }
}
