import { Option } from 'commander';
import { newCommand, parseCommand } from './command.ts';
import { addSourceFlags, type SourceFlags, sourceSettings } from './show-flags.ts';

export async function runLsp(args: string[]): Promise<void> {
  const cli = newCommand('glisten lsp', 'A language server for shaders, on standard input and output.')
    .option('--stdio', 'serve even where a layer is called lsp')
    // Editors add it, and the protocol's library reads it.
    .addOption(new Option('--clientProcessId <PID>').hideHelp())
    .addHelpText('after', '\nYour editor starts it: docs/editors.md has the set-up.');
  const flags = parseCommand<SourceFlags>(addSourceFlags(cli), args);
  if (!flags) return;
  const sources = sourceSettings(flags);
  if (process.stdin.isTTY) {
    process.stderr.write('glisten lsp: waiting for an editor. See docs/editors.md, or press Ctrl-C.\n');
  }
  // Drivers would store every keystroke's shader on disk, and push the stage's out of their cache.
  process.env.MESA_SHADER_CACHE_DISABLE = 'true';
  process.env.__GL_SHADER_DISK_CACHE = '0';
  (await import('../lsp/server.ts')).serve(sources);
  // The server ends the process when the editor leaves.
  await new Promise(() => {});
}
