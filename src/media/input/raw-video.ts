// ffmpeg writes each picture as it was decoded, with no header, and describes it in its log. So we need not
// guess what a camera or a rotated video will give, and every picture comes with its time.
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { type Ffmpeg, type FfmpegExit, startFfmpeg } from '../../system/ffmpeg.ts';
import type { Picture } from '../types.ts';
import { type Coding, codedBytes, isYuv, YUV_FORMATS } from './coding.ts';
import { fitted, type Layout } from './layout.ts';
import { directPipe, type PixelPipe, streamPipe } from './pixel-pipe.ts';

/** Not anchored, since another of ffmpeg's threads may have begun the line. */
const LOGGED_TIME = /\bn: *\d+ pts: *(\S+) pts_time:/;
const LOGGED_SHAPE = / fmt:(\w+) .*\bsar:(\d+)\/(\d+) s:(\d+)x(\d+)/;
const LOGGED_COLOUR = /\bcolor_range:(\S+) color_space:(\S+) color_primaries:(\S+) color_trc:(\S+)/;
const LOGGED_DAMAGE =
  /error while decoding|concealing \d+|Invalid NAL unit|corrupt decoded frame|Decoding error/i;

/** ffmpeg takes the one that is nearest to its decoder's, and most often that is the same one. */
const ANY_FORMAT = [...Object.keys(YUV_FORMATS), 'yuvj420p', 'yuvj422p', 'yuvj444p', 'rgba'].join('|');
const MATRICES: Record<string, Coding['matrix']> = {
  ...{ bt709: 'bt709', smpte240m: 'bt709', bt2020nc: 'bt2020', bt2020c: 'bt2020' },
  ...{ bt470bg: 'bt601', smpte170m: 'bt601', fcc: 'bt601' },
};
export const TRANSFERS: Record<string, Coding['transfer']> = {
  smpte2084: 'pq',
  'arib-std-b67': 'hlg',
  linear: 'linear',
};

export interface RawVideoJob {
  /** ffmpeg's arguments, up to and including `-i` and its value. */
  input: string[];
  layout: Layout;
  /** Those that choose and stamp the pictures. */
  filters?: string[];
  /** Where the nearest format is not good enough. */
  format?: 'rgba' | 'rgba64le';
  /** What holds where the pictures do not say. */
  untagged: Pick<Coding, 'matrix' | 'transfer'>;
}

/** A picture but for its pixels. */
export type Shape = Omit<Picture, 'pixels'> & { coding: Coding };
export type Allocate = (shape: Shape) => Uint8Array;

export const freshMemory: Allocate = ({ coding }) => new Uint8Array(codedBytes(coding));

function argumentsOf({ input, layout, filters = [], format }: RawVideoJob): string[] {
  const scale = `min(1,${layout.maxSide}/max(iw,ih))`;
  const graph = [
    ...filters,
    `scale='max(1,round(iw*${scale}))':'max(1,round(ih*${scale}))'`,
    ...[`format=${format ?? ANY_FORMAT}`, 'settb=AVTB', 'showinfo=checksum=0'],
  ];
  return [
    ...[...input, '-map', '0:V:0', '-vf', graph.join(','), '-fps_mode', 'passthrough'],
    // Each further encoder thread would hold one picture back.
    ...['-c:v', 'rawvideo', '-threads', '1', '-avioflags', 'direct', '-f', 'rawvideo', 'pipe:1'],
  ];
}

/** One run of ffmpeg, read a picture at a time: first `nextTime`, then `read`. The full pipe holds it back. */
export class RawVideo {
  /** Whether the decoder has complained since its first picture. Before that, a cut stream always does. */
  isDamaged = false;
  /** ffmpeg converts every picture to the size and format of its first. */
  private shape?: Shape;
  private readonly started: Promise<{ ffmpeg: Ffmpeg; pipe: PixelPipe; log: AsyncIterator<string> }>;

  constructor(private readonly job: RawVideoJob) {
    this.started = directPipe().then((direct) => {
      try {
        const ffmpeg = startFfmpeg(argumentsOf(job), { logLevel: 'info', stdout: direct?.writeEnd });
        const { stdout, stderr } = ffmpeg.child;
        const log = createInterface({ input: stderr as Readable })[Symbol.asyncIterator]();
        return { ffmpeg, log, pipe: direct ?? streamPipe(stdout as Readable) };
      } finally {
        direct?.writeEnd.destroy();
      }
    });
    // Whoever reads it hears of that.
    this.started.catch(() => {});
  }

  /** Ends it at once. */
  readonly kill = (): void => {
    this.started.then(
      ({ ffmpeg, pipe }) => {
        ffmpeg.kill();
        pipe.close();
      },
      () => {},
    );
  };

  /** The timestamp of the next picture, in seconds. Infinite where there is none. */
  async nextTime(): Promise<number> {
    const line = await this.lineWith(LOGGED_TIME);
    if (!line) return Infinity;
    this.shape ??= shapeOf(line, (await this.lineWith(LOGGED_COLOUR)) ?? '', this.job);
    return (Number(LOGGED_TIME.exec(line)?.[1]) || 0) / 1e6;
  }

  /** Undefined where the stream breaks off. */
  async read(allocate: Allocate): Promise<Picture | undefined> {
    if (!this.shape) return undefined;
    const { pipe } = await this.started;
    const pixels = allocate(this.shape);
    return (await pipe.fill(pixels)) ? { ...this.shape, pixels } : undefined;
  }

  /** Waits for ffmpeg to end, once its pictures have. */
  async finish(): Promise<FfmpegExit & { wasKilled: boolean }> {
    const { ffmpeg, pipe } = await this.started;
    pipe.close();
    return { ...(await ffmpeg.ended), wasKilled: ffmpeg.child.signalCode !== null };
  }

  private async lineWith(pattern: RegExp): Promise<string | undefined> {
    const { log } = await this.started;
    for (let line = await log.next(); !line.done; line = await log.next()) {
      if (pattern.test(line.value)) return line.value;
      this.isDamaged ||= this.shape !== undefined && LOGGED_DAMAGE.test(line.value);
    }
    return undefined;
  }
}

/** Reads ffmpeg's two lines on a picture. */
export function shapeOf(first: string, second: string, { layout, untagged }: RawVideoJob): Shape {
  const [, name = '', ...numbers] = LOGGED_SHAPE.exec(first) ?? [];
  const [across = 0, down = 0, width = 0, height = 0] = numbers.map(Number);
  const format = name.replace('yuvj', 'yuv');
  const isKnown = isYuv(format) || format === 'rgba' || format === 'rgba64le';
  if (!isKnown || Math.min(width, height) < 1 || Math.max(width, height) > layout.maxSide)
    throw new Error('ffmpeg sent something that is not a picture');
  const [, range, space = '', primaries, transfer = ''] = LOGGED_COLOUR.exec(second) ?? [];
  const fullRange = range === 'pc' || name !== format;
  const coding: Coding = {
    ...{ format, width, height, fullRange, flip: layout.firstRow === 'bottom' },
    matrix: MATRICES[space] ?? (name === format ? untagged.matrix : 'bt601'),
    transfer: TRANSFERS[transfer] ?? untagged.transfer,
    wideGamut: primaries === 'bt2020',
  };
  return { ...fitted({ width: width * (across / down || 1), height }, layout.maxSide), coding };
}
