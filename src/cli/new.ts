import { lstatSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, UserError } from '../errors.ts';
import { bundled } from '../paths.ts';
import { newCommand, parseCommand } from './command.ts';
import { printable } from './terminal.ts';

/** Each file of the new show, and the one that it is a copy of. */
function starterFiles(): [name: string, from: string][] {
  const folder = bundled('examples', 'starter');
  const own = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name): [string, string] => [name, join(folder, name)])
    .filter(([, from]) => statSync(from).isFile());
  return [
    ...own,
    ['tune.bytebeat', bundled('shaders', 'tune.bytebeat')],
    ['show.schema.json', bundled('show.schema.json')],
  ];
}

function copyInto(dir: string): void {
  const files = starterFiles().map(([name, from]) => ({ path: join(dir, name), from }));
  const taken = files.find(({ path }) => lstatSync(path, { throwIfNoEntry: false }));
  if (taken) throw new UserError(`${taken.path} exists, and nothing is overwritten. Name another folder.`);
  for (const { path } of files) mkdirSync(dirname(path), { recursive: true });
  // Not a copy of the file itself, which would be read-only where Glisten is.
  for (const { path, from } of files) writeFileSync(path, readFileSync(from), { flag: 'wx' });
}

export async function runNew(args: string[]): Promise<void> {
  const cli = newCommand('glisten new', 'Makes a small show to start from. It never overwrites a file.');
  if (!parseCommand(cli.argument('<DIR>', 'the folder to make it in'), args)) return;
  const [dir = ''] = cli.args;
  try {
    copyInto(dir);
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(
      `Can't make a show in ${dir} (${messageOf(error)}). Name a folder that you may write to.`,
    );
  }
  const show = join(dir, 'show.yaml');
  const quoted = /^[\w./\\:-]+$/.test(show) ? show : `"${show}"`;
  const scene = join(dir, 'scenes', '1-rings.glsl');
  process.stderr.write(
    printable(`Made a show. Play it, then edit ${scene} and save:\n\n  glisten ${quoted} --panel\n`),
  );
}
