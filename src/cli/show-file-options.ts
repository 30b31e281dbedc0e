// The `options` of a show file. Each becomes the flag of its name, so that one parser reads both.

import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { Command, Option } from 'commander';
import { placeOf } from '../control/address.ts';
import { parseAssignment } from '../control/assignment.ts';
import { isLoopback } from '../control/sockets.ts';
import { fromFolder } from '../engine/document/document.ts';
import type { ShowFile } from '../engine/document/show-file.ts';
import { entryOf } from '../entry.ts';
import { messageOf } from '../errors.ts';
import { suggest } from '../nearest.ts';
import type { Diagnostic } from '../shader/types.ts';
import { collect } from './command.ts';

/** A flag as it is typed. One that takes nothing has no text. */
interface Flag {
  name: string;
  text?: string;
}

/** These are about one run, and not about the show. */
export const COMMAND_LINE_ONLY = ['help', 'version', 'trust', 'restore', 'replay'];

const URL_START = /^[a-z][a-z\d+.-]+:\/\//i;
const FAR = 'reaches other machines';

type Rule = (text: string, folder: string, options: Record<string, unknown>) => string | false | undefined;

/** Links are followed as far as the path exists. */
function realPath(path: string): string {
  return existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPath(dirname(path)), basename(path));
}

const outside = (path: string, folder: string): string | false => {
  const way = relative(realPath(resolve(folder)), realPath(resolve(path)));
  return (way.split(/[\\/]/)[0] === '..' || isAbsolute(way)) && "writes outside the show's folder";
};
const remote = (text: string): string | false => (URL_START.test(text) || /^[\\/]{2}/.test(text)) && FAR;
const open: Rule = (text) =>
  text !== 'localhost' && !(/^[\d.:]+$/.test(text) && isLoopback(text)) && 'lets other machines in';

/** Why an option needs --trust, if it does. Its path has been resolved. */
const RISKS: Record<string, Rule> = {
  host: open,
  'panel-host': open,
  sony: () => FAR,
  'sony-url': () => FAR,
  link: () => FAR,
  ndi: () => FAR,
  'osc-out': () => FAR,
  audio: remote,
  camera: remote,
  stream: (text, folder) => remote(text) || outside(text, folder),
  record: outside,
  out: (text, folder) => text !== '-' && outside(text, folder),
  'save-dir': outside,
  'save-file': (text) => /[\\/]/.test(text) && 'names a folder, which is for save-dir to do',
  overwrite: (_text, _folder, { out }) => out === undefined && "replaces files outside the show's folder",
  set: (text) => {
    const event = parseAssignment(text);
    return event.type === 'command' && placeOf(event.command.name)?.param.liveOnly && 'may write frames';
  },
};

const path = (text: string, folder: string): string =>
  URL_START.test(text) || text === '-' ? text : fromFolder(folder, text);

/** The options that hold a path, and how it is made to lead from the working folder. */
const PATHS: Record<string, (text: string, folder: string) => string> = {
  include: path,
  record: path,
  stream: path,
  out: path,
  'save-dir': path,
  audio: (text, folder) => (/^mic(:|$)/.test(text) ? text : path(text, folder)),
  camera: (text, folder) =>
    existsSync(fromFolder(folder, text)) || /\.[a-z][a-z\d]{1,4}$/i.test(text) ? path(text, folder) : text,
  texture: (text, folder) => text.replace(/(?<==).+/s, (file) => path(file, folder)),
};

const optionOf = (cli: Command, name: string): Option | undefined =>
  cli.options.find(({ long }) => long === `--${name}`);
export const isRepeatable = (option: Option): boolean => option.parseArg === (collect as unknown);

/** The flags that a value stands for. Throws what is wrong with it. */
function flagsFor(name: string, option: Option, value: unknown): Flag[] {
  if (!option.required) {
    const word = String(value).toLowerCase();
    if (['true', 'yes', 'on', '1', 'null'].includes(word)) return [{ name }];
    if (['false', 'no', 'off', '0'].includes(word)) return [];
    throw new Error('Give true or false.');
  }
  const isMap = typeof value === 'object' && value !== null && !Array.isArray(value);
  const many = isMap ? Object.entries(value).map(([key, entry]) => `${key}=${entry}`) : [value].flat();
  const values = isRepeatable(option) ? many : [value];
  if (!values.every((entry) => typeof entry === 'string' || typeof entry === 'number')) {
    throw new Error(`Give it as on the command line: ${option.flags.replace(/^.*--[\w-]+ /, `${name}: `)}.`);
  }
  const flags = values.map((entry) => ({ name, text: String(entry) }));
  for (const { text } of flags) (name === 'set' ? parseAssignment : option.parseArg)?.(text, undefined);
  return flags;
}

/**
 * The file's options that the first of the commands takes. It passes over those that only another one does.
 * Throws a DiagnosticError for those that none takes.
 */
function readOptions(file: ShowFile, commands: Command[]): Flag[] {
  const errors: Diagnostic[] = [];
  const flags = Object.entries(file.document.options ?? {}).flatMap(([name, value]): Flag[] => {
    let fault: Diagnostic | undefined;
    for (const cli of COMMAND_LINE_ONLY.includes(name) ? [] : commands) {
      const option = optionOf(cli, name);
      try {
        const given = option && flagsFor(name, option, value);
        if (given) return cli === commands[0] ? given : [];
      } catch (error) {
        fault ??= file.at(['options', name], `the option "${name}" has a wrong value. ${messageOf(error)}`);
      }
    }
    const known = commands.flatMap(({ options }) => options.map((option) => option.name()));
    const remedy = COMMAND_LINE_ONLY.includes(name)
      ? ` Give --${name} on the command line.`
      : suggest(
          name,
          known.filter((other) => !COMMAND_LINE_ONLY.includes(other)),
        );
    errors.push(fault ?? file.at(['options', name], `a show file has no option "${name}".${remedy}`, true));
    return [];
  });
  file.refuse(errors);
  // Frames that the file has saved land beside it, and not in whatever folder it is played from.
  const names = flags.map(({ name }) => name);
  if (names.includes('save') && !names.includes('save-dir')) flags.push({ name: 'save-dir', text: 'frames' });
  return flags.map(({ name, text }) => ({
    name,
    text: text && (entryOf(PATHS, name)?.(text, file.folder) ?? text),
  }));
}

function risksOf(file: ShowFile, flags: Flag[]): Diagnostic[] {
  return flags.flatMap(({ name, text = '' }) => {
    const risk = entryOf(RISKS, name)?.(text, file.folder, file.document.options ?? {});
    const remedy = 'Add --trust if you know where this file comes from, or delete the option.';
    return risk ? [file.at(['options', name], `the option "${name}" ${risk}. ${remedy}`, true)] : [];
  });
}

export function checkOptions(file: ShowFile, commands: Command[]): void {
  readOptions(file, commands);
}

export function needsTrust(file: ShowFile, commands: Command[]): boolean {
  return risksOf(file, readOptions(file, commands)).length > 0;
}

/** The arguments that go before the command line's own. `typed` has the names of the flags given there. */
export function optionArguments(
  file: ShowFile,
  commands: [Command, ...Command[]],
  typed: string[],
): string[] {
  const [cli] = commands;
  const given = typed.flatMap((name) => optionOf(cli, name) ?? []);
  const conflicts = (a: Option, b: Option): boolean =>
    (a as Option & { conflictsWith: string[] }).conflictsWith.includes(b.attributeName());
  const isOverruled = (option: Option): boolean =>
    given.some(
      (other) =>
        (other === option && !isRepeatable(option)) || conflicts(option, other) || conflicts(other, option),
    );
  const flags = readOptions(file, commands).filter(({ name }) => {
    const option = optionOf(cli, name);
    // The document reads its folder of scenes itself, so that an edit can change it.
    return option && name !== 'scenes' && !isOverruled(option);
  });
  if (!typed.includes('trust')) file.refuse(risksOf(file, flags));
  return flags.map(({ name, text }) => (text === undefined ? `--${name}` : `--${name}=${text}`));
}
