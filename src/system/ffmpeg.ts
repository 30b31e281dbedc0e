import { type ChildProcess, type StdioOptions, spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { messageOf, UserError } from '../errors.ts';
import { missingPart } from './parts.ts';
import { findProgram, spawnDependent } from './programs.ts';

/** How much of the end of its stderr is kept, in characters. */
const LOG_TAIL = 16_384;
const LOG_PREFIX = /^(\[[^\]]* @ [^\]]*\] *)+/;
/** Lines that follow an error and say nothing of its cause. */
const AFTERWORD = /^(Last message repeated|Conversion failed|Error initializing output stream|Exiting )/;

export interface FfmpegOptions {
  program?: 'ffmpeg' | 'ffprobe';
  stdin?: 'ignore' | 'pipe';
  stdout?: 'ignore' | 'pipe' | 'inherit';
  logLevel?: 'error' | 'info';
  /** Lets it finish its file when this process ends. It must then be one that stops when its stdin closes. */
  outlive?: boolean;
}

export interface FfmpegExit {
  ok: boolean;
  /** The end of what it wrote to stderr. */
  log: string;
  /** Why it ended, in one line. */
  reason: string;
}

export interface Ffmpeg {
  child: ChildProcess;
  /** Resolves once it has ended and its stdout has been read to the end. Never rejects. */
  ended: Promise<FfmpegExit>;
  /** Ends it at once, dropping any output not yet read. */
  kill(): void;
}

export function hasFfmpeg(): boolean {
  return findProgram('ffmpeg') !== undefined;
}

/** A user's path as an input or output, where `-x.mp4` would be an option and `a:b.mp4` a protocol. */
export function ffmpegFile(path: string): string {
  return `file:${resolve(path)}`;
}

/** Starts ffmpeg or ffprobe. Throws a UserError if it is not installed. */
export function startFfmpeg(
  args: string[],
  { program = 'ffmpeg', stdin = 'ignore', stdout = 'pipe', logLevel = 'error', outlive }: FfmpegOptions = {},
): Ffmpeg {
  if (!findProgram(program)) throw new UserError(missingPart('ffmpeg'));
  const quiet = program === 'ffmpeg' ? ['-nostdin', '-nostats'] : [];
  const allArgs = ['-hide_banner', '-loglevel', logLevel, ...quiet, ...args];
  const stdio: StdioOptions = [stdin, stdout, 'pipe'];
  const child = outlive
    ? spawn(program, allArgs, { stdio, detached: true, windowsHide: true })
    : spawnDependent(program, allArgs, { stdio, windowsHide: true });

  let log = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    log = (log + text).slice(-LOG_TAIL);
  });
  // A write to an ffmpeg that has died fails with EPIPE; `ended` has the real cause.
  child.stdin?.on('error', () => {});

  const ended = new Promise<FfmpegExit>((done) => {
    child.on('error', (error) => done({ ok: false, log, reason: messageOf(error) }));
    child.on('close', (code, signal) => {
      const status = signal ? `${program} was ended by ${signal}` : `${program} exited with code ${code}`;
      done({ ok: code === 0, log, reason: (signal ? undefined : lastError(log)) ?? status });
    });
  });
  const kill = (): void => {
    child.kill('SIGKILL');
    child.stdout?.destroy();
  };
  return { child, ended, kill };
}

/** Runs a short job, such as a probe or a device listing, and collects what it prints. */
export async function runFfmpeg(
  args: string[],
  {
    timeoutMs = 20_000,
    ...options
  }: Pick<FfmpegOptions, 'program' | 'logLevel'> & { timeoutMs?: number } = {},
): Promise<FfmpegExit & { output: Buffer }> {
  const { child, ended, kill } = startFfmpeg(args, options);
  const chunks: Buffer[] = [];
  child.stdout?.on('data', (chunk: Buffer) => chunks.push(chunk));
  const timer = setTimeout(kill, timeoutMs);
  const exit = await ended;
  clearTimeout(timer);
  return { ...exit, output: Buffer.concat(chunks) };
}

/** The lines of a log, without the `[part @ address]` that ffmpeg puts before them. */
export function logLines(log: string): string[] {
  return log
    .split(/[\r\n]+/)
    .map((line) => line.replace(LOG_PREFIX, '').trim())
    .filter((line) => line !== '');
}

function lastError(log: string): string | undefined {
  return logLines(log)
    .findLast((line) => !AFTERWORD.test(line))
    ?.replace(/^file:/, '');
}
