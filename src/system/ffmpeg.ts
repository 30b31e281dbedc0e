import type { ChildProcess, StdioOptions } from 'node:child_process';
import { resolve } from 'node:path';
import type { Stream } from 'node:stream';
import { messageOf, UserError } from '../errors.ts';
import { missingPart } from './parts.ts';
import { findProgram, spawnDependent } from './programs.ts';

/** How much of the end of its stderr is kept, in characters. */
const LOG_TAIL = 16_384;
const LOG_PREFIX = /^(\[[^\]]* @ [^\]]*\] *)+/;
/** Lines that follow an error and say less of its cause. From version 7, each of its threads adds some. */
const AFTERWORDS = [
  /^(Last message repeated|Conversion failed|Exiting |To ignore this|Nothing was written)/,
  /^(Task finished|Terminating thread|Could not (open encoder|write header)|Failed to (inject|set value))/,
  /^Error (opening (in|out)put|(re)?initializing|selecting|sending frames|splitting|parsing options)/,
  /^Error (muxing a packet|while (opening encoder|filtering|processing the decoded))/,
];
const UNKNOWN_OPTION = /Unrecognized option|Option (\S+ )?not found/;
/** The first with `-fps_mode`. */
const OLDEST_VERSION = '5.1';

export interface FfmpegOptions {
  program?: 'ffmpeg' | 'ffprobe';
  stdin?: 'ignore' | 'pipe';
  stdout?: 'ignore' | 'pipe' | 'inherit' | Stream;
  logLevel?: 'error' | 'info';
}

export interface FfmpegExit {
  ok: boolean;
  /** The end of what it wrote to stderr. */
  log: string;
  /** Why it ended, in one line. */
  reason: string;
  /** The reason is its version, and not what it was given. */
  tooOld?: boolean;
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

/** Says so if ffmpeg is too old. A build from git has no version, and is taken to be new. */
export async function outdatedFfmpeg(): Promise<string | undefined> {
  const { output } = await runFfmpeg(['-version']);
  const version = /^ffmpeg version n?(\d+\.\d+)/.exec(output.toString())?.[1];
  if (!version || version.localeCompare(OLDEST_VERSION, 'en', { numeric: true }) >= 0) return undefined;
  return `ffmpeg ${version} is too old. Install ${OLDEST_VERSION} or later: see https://ffmpeg.org/download.html`;
}

/** A user's path as an input or output, where `-x.mp4` would be an option and `a:b.mp4` a protocol. */
export function ffmpegFile(path: string): string {
  return `file:${resolve(path)}`;
}

/** Starts ffmpeg or ffprobe. Throws a UserError if it is not installed. */
export function startFfmpeg(
  args: string[],
  { program = 'ffmpeg', stdin = 'ignore', stdout = 'pipe', logLevel = 'error' }: FfmpegOptions = {},
): Ffmpeg {
  if (!findProgram(program)) throw new UserError(missingPart('ffmpeg'));
  const quiet = program === 'ffmpeg' ? ['-nostdin', '-nostats'] : [];
  const allArgs = ['-hide_banner', '-loglevel', logLevel, ...quiet, ...args];
  const stdio: StdioOptions = [stdin, stdout, 'pipe'];
  const child = spawnDependent(program, allArgs, { stdio, windowsHide: true });

  let log = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    log = (log + text).slice(-LOG_TAIL);
  });
  // A write to an ffmpeg that has died fails with EPIPE; `ended` has the real cause.
  child.stdin?.on('error', () => {});

  const ended = new Promise<FfmpegExit>((done) => {
    child.on('error', (error) => done({ ok: false, log, reason: messageOf(error) }));
    child.on('close', async (code, signal) => {
      const status = signal ? `${program} was ended by ${signal}` : `${program} exited with code ${code}`;
      const tooOld = code !== 0 && UNKNOWN_OPTION.test(log) ? await outdatedFfmpeg() : undefined;
      done({
        ok: code === 0,
        log,
        reason: tooOld ?? (signal ? undefined : causeIn(log)) ?? status,
        tooOld: Boolean(tooOld),
      });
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
  const timer = setTimeout(() => {
    kill();
    // A sound server that it has started may be holding this open.
    child.stderr?.destroy();
  }, timeoutMs);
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

function causeIn(log: string): string | undefined {
  const lines = logLines(log);
  const cause = lines.findLast((line) => !AFTERWORDS.some((pattern) => pattern.test(line))) ?? lines[0];
  return cause?.replace(/^(file:|Error opening input: )/, '');
}
