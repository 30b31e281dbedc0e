import type { Command } from 'commander';
import { EMPTY_DOCUMENT, type ShowSource } from '../engine/document/document.ts';
import type { ShowFile } from '../engine/document/show-file.ts';
import { UsageError } from '../errors.ts';
import { parseCommand } from './command.ts';
import {
  COMMAND_LINE_ONLY,
  checkOptions,
  isRepeatable,
  needsTrust,
  optionArguments,
} from './show-file-options.ts';

/** A show file, with the commands whose options it may hold besides this one's. */
export interface NamedShow {
  file: ShowFile;
  others: Command[];
}

export interface ShowArguments<Flags> {
  flags: Flags;
  /** Those of the show file alone, and of the command line alone. */
  parts: { file: Partial<Flags>; typed: Partial<Flags> };
  source: ShowSource;
}

/** A new show file would be the worse for them: the values of `set` are written by address. */
const NOT_WRITTEN = [...COMMAND_LINE_ONLY, 'scenes', 'set', 'record', 'save', 'debug'];

export const isShowFile = (path: string): boolean => /\.ya?ml$/i.test(path);

/** Reads the show file among the arguments. Only then are the packages for it loaded, which takes a while. */
export async function findShowFile(
  cli: () => Command,
  args: string[],
  other: () => Promise<Command>,
): Promise<NamedShow | undefined> {
  if (!args.some(isShowFile) || args.some((arg) => ['-h', '--help', '--version'].includes(arg)))
    return undefined;
  const command = cli();
  parseCommand(command, args);
  const [path, second] = command.args.filter(isShowFile);
  if (second) throw new UsageError(`One show file plays at a time. Leave out ${path} or ${second}.`);
  if (!path) return undefined;
  const { ShowFile } = await import('../engine/document/show-file.ts');
  return { file: new ShowFile(path), others: [await other()] };
}

/** The flags that a command is given, by name, as a show file holds them. It fills as the command parses. */
function noteOptions(cli: Command): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const option of cli.options) {
    const name = option.name();
    cli.on(`option:${name}`, (text?: string) => {
      const value = text === undefined || (String(Number(text)) === text ? Number(text) : text);
      const earlier = options[name] ?? [];
      // Of flags that are choices for one setting the last wins, so the order is kept.
      delete options[name];
      options[name] = isRepeatable(option) ? [earlier, value].flat() : value;
    });
  }
  return options;
}

/** Flags and a show file come to one document. Undefined where only help or the version was asked for. */
export function parseShowArguments<Flags extends { scenes?: string }>(
  cli: () => Command,
  args: string[],
  named?: NamedShow,
): ShowArguments<Flags> | undefined {
  const command = cli();
  const options = noteOptions(command);
  const typed = parseCommand<Flags>(command, args);
  if (!typed) return undefined;
  const commands: [Command, ...Command[]] = [command, ...(named?.others ?? [])];
  const file = named?.file;
  const before = file ? optionArguments(file, commands, Object.keys(options)) : [];
  const written = Object.entries(options).filter(([name]) => !NOT_WRITTEN.includes(name));
  const source: ShowSource = {
    file,
    document: file?.document ?? {
      ...EMPTY_DOCUMENT,
      options: written.length > 0 ? Object.fromEntries(written) : undefined,
    },
    additions: { layers: command.args.filter((path) => !isShowFile(path)), scenesFolder: typed.scenes },
    checkOptions: (edited) => checkOptions(edited, commands),
    needsTrust: (created) => needsTrust(created, commands),
  };
  if (before.length === 0) return { flags: typed, parts: { file: {}, typed }, source };
  const flags = parseCommand<Flags>(cli(), [...before, ...args]) ?? typed;
  return { flags, parts: { file: parseCommand<Flags>(cli(), before) ?? {}, typed }, source };
}
