import type { ChildProcess } from 'node:child_process';
import { RendererProcess } from '../engine/renderer-process.ts';
import { messageOf, UserError } from '../errors.ts';
import { diskReader } from '../shader/disk-reader.ts';
import { tabOf } from '../shader/layer-files.ts';
import { printable } from './terminal.ts';

type Subcommand = (args: string[]) => Promise<void>;

/** Each is loaded only when it is asked for. Anything else on the command line is played live. */
const COMMANDS = new Map<string, Subcommand>([
  ['render', async (args) => (await import('./render.ts')).runRender(args)],
  ['check', async (args) => (await import('./check.ts')).runCheck(args)],
  ['analyze', async (args) => (await import('./analyze.ts')).runAnalyze(args)],
  ['devices', async (args) => (await import('./devices.ts')).runDevices(args)],
  ['lsp', async (args) => (await import('./lsp.ts')).runLsp(args)],
  ['new', async (args) => (await import('./new.ts')).runNew(args)],
]);

/** Layers could have these names before the commands did, so such a layer is played. An editor says --stdio. */
function meansLayer([name = '', ...rest]: string[]): boolean {
  if (!['lsp', 'new'].includes(name) || rest.includes('--stdio')) return false;
  const names = diskReader.list(name);
  return names ? names.some((file) => tabOf(file) === 'image') : diskReader.media(name) !== undefined;
}

async function play(args: string[], started?: ChildProcess): Promise<void> {
  const stage = new RendererProcess('stage', started);
  await (await import('./play.ts')).runPlay(args, stage);
}

function fail(error: unknown): void {
  const expected = error instanceof UserError;
  const detail = process.argv.includes('--debug') && error instanceof Error ? error.stack : messageOf(error);
  const bug = `${detail}\nThis is a fault in Glisten. Please report it, with what --debug prints.`;
  process.stderr.write(printable(`glisten: ${expected ? error.message : bug}\n`));
  process.exitCode = expected ? error.exitCode : 1;
}

const flushed = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write('', resolve));

// A reader that has seen enough, such as `head`, is no fault.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

/** `stage` is a renderer that was started ahead, for a live show. */
export async function main(args: string[], stage?: ChildProcess): Promise<void> {
  const command = meansLayer(args) ? undefined : COMMANDS.get(args[0] ?? '');
  await (command ? command(args.slice(1)) : play(args, stage)).catch(fail);
  await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
  process.exit();
}
