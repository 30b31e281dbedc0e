import type { Command } from 'commander';
import { Checker, type CheckResult } from '../engine/checker.ts';
import { lineupOf, resolveShow, slotsOf } from '../engine/document/document.ts';
import { messageOf, UserError } from '../errors.ts';
import { DiagnosticError, formatDiagnostic } from '../shader/diagnostics.ts';
import { newCommand, parseCommand } from './command.ts';
import { isShowFile } from './show-arguments.ts';
import { optionArguments } from './show-file-options.ts';
import { addSourceFlags, pictureSettings, type SourceFlags, sourceSettings } from './show-flags.ts';
import { Terminal } from './terminal.ts';

function printJson({ file, ok, dialect, errors }: CheckResult): void {
  const brief = errors.map(({ file, line, column, message }) => ({ file, line, column, message }));
  process.stdout.write(`${JSON.stringify({ file, ok, dialect, errors: brief })}\n`);
}

export function checkCommand(): Command {
  const cli = newCommand('glisten check', 'Compiles, links and draws one small frame of each file by itself.')
    .argument('<FILE...>', 'shaders; a show file is checked with all that it names')
    .option('--json', 'print one line of JSON for each file')
    .addHelpText('after', '\nExamples:\n  glisten check set/*.glsl\n  glisten check show.yaml');
  return addSourceFlags(cli);
}

/** The result for a show file itself, and then those of its layers, read as it would play them. */
async function* checkShow(path: string, args: string[], terminal: Terminal): AsyncGenerator<CheckResult> {
  const { ShowFile } = await import('../engine/document/show-file.ts');
  const others = [
    (await import('./play-flags.ts')).playCommand(),
    (await import('./render-flags.ts')).renderCommand(),
  ];
  const result = { file: path, ok: true, dialect: 'show', errors: [], notes: [] };
  let checker: Checker | undefined;
  let files: string[];
  try {
    const file = new ShowFile(path);
    const flags =
      parseCommand<SourceFlags>(checkCommand(), [
        ...optionArguments(file, [checkCommand(), ...others], []),
        ...args,
      ]) ?? {};
    const { document } = resolveShow({ file, document: file.document, additions: { layers: [] } });
    for (const warning of file.warnings(document)) terminal.warn(formatDiagnostic(warning));
    files = [...new Set(slotsOf(lineupOf(document)).map((slot) => slot.path))];
    checker = new Checker(sourceSettings(flags, file.folder), pictureSettings(flags));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const whole = [{ file: path, line: 0, column: 0, message: messageOf(error) }];
    yield { ...result, ok: false, errors: error instanceof DiagnosticError ? error.diagnostics : whole };
    return;
  }
  try {
    yield result;
    for (const file of files) yield checker.check(file);
  } finally {
    await checker.close();
  }
}

export async function runCheck(args: string[]): Promise<void> {
  const cli = checkCommand();
  const flags = parseCommand<SourceFlags & { json?: boolean }>(cli, args);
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
      for await (const result of isShowFile(file) ? checkShow(file, args, terminal) : [checker.check(file)]) {
        (flags.json ? printJson : print)(result);
        if (!result.ok) process.exitCode = 1;
      }
    }
  } finally {
    await checker.close();
  }
}
