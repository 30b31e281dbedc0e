import { Checker, type CheckResult } from '../engine/checker.ts';
import { formatDiagnostic } from '../shader/diagnostics.ts';
import { newCommand, parseCommand } from './command.ts';
import { addSourceFlags, pictureSettings, type SourceFlags, sourceSettings } from './show-flags.ts';
import { Terminal } from './terminal.ts';

function printJson({ file, ok, dialect, errors }: CheckResult): void {
  const brief = errors.map(({ file, line, column, message }) => ({ file, line, column, message }));
  process.stdout.write(`${JSON.stringify({ file, ok, dialect, errors: brief })}\n`);
}

export async function runCheck(args: string[]): Promise<void> {
  const cli = newCommand('glisten check', 'Compiles, links and draws one small frame of each file by itself.')
    .argument('<FILE...>', 'shaders')
    .option('--json', 'print one line of JSON for each file')
    .addHelpText('after', '\nExample:\n  glisten check set/*.glsl');
  const flags = parseCommand<SourceFlags & { json?: boolean }>(addSourceFlags(cli), args);
  if (!flags) return;

  const [results, terminal] = [new Terminal(process.stdout), new Terminal()];
  const print = ({ file, ok, dialect, errors, notes }: CheckResult): void => {
    for (const note of ok ? notes : []) terminal.warn(`${file}: ${note}`);
    for (const error of errors) terminal.error(formatDiagnostic(error));
    results.info(`${file}: ${ok ? 'ok' : 'failed'} (${dialect})`);
  };
  const checker = new Checker(sourceSettings(flags), pictureSettings(flags));
  try {
    for (const file of cli.args) {
      const result = await checker.check(file);
      (flags.json ? printJson : print)(result);
      if (!result.ok) process.exitCode = 1;
    }
  } finally {
    await checker.close();
  }
}
