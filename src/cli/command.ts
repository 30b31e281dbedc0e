import { createRequire } from 'node:module';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { UsageError } from '../errors.ts';
import { bundled } from '../paths.ts';
import type { Size } from '../protocol/frame.ts';

const MAX_SIDE = 16_384;

export function newCommand(name: string, description: string): Command {
  const { version } = createRequire(import.meta.url)(bundled('package.json'));
  return new Command(name)
    .description(description)
    .version(version, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .exitOverride()
    .configureOutput({ outputError: () => {} });
}

/** The flags given, or undefined where only help or the version was asked for. */
export function parseCommand<Flags extends object>(command: Command, args: string[]): Flags | undefined {
  try {
    return command.parse(args, { from: 'user' }).opts<Flags>();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    throw new UsageError(`${error.message.replace(/^error: /, '')}\nSee "${command.name()} --help".`);
  }
}

/** Flags that are choices for one setting. As in glslr, the last one given wins. */
export function addChoices(
  command: Command,
  setting: string,
  choices: [flag: string, value: string, help: string][],
): void {
  for (const [flag, value, help] of choices) {
    const option = new Option(flag, help);
    command.addOption(option).on(`option:${option.name()}`, () => command.setOptionValue(setting, value));
  }
}

export function numberFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
  };
}

export function integerFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function parseSize(text: string): Size {
  const [width = 0, height = 0] = /^(\d+)[x×](\d+)$/i.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (Math.min(width, height) >= 1 && Math.max(width, height) <= MAX_SIDE) return { width, height };
  throw new InvalidArgumentError(`Give a size such as 1280x720, with sides from 1 to ${MAX_SIDE}.`);
}

/** For a flag that may be given many times. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
