import { dirname, extname, join } from 'node:path';
import { UserError } from '../../errors.ts';
import type { RenderOutput, Soundtrack, VideoFormat } from '../../protocol/output.ts';
import { ffmpegFile, startFfmpeg } from '../../system/ffmpeg.ts';
import { feed } from './feed.ts';
import { PartialFile } from './partial-file.ts';
import type { FrameSink } from './sink.ts';
import { VIDEO_FORMATS } from './video-formats.ts';
import { ffmpegFault, isUnfinished, writeFault } from './write-fault.ts';

type VideoSettings = Pick<RenderOutput, 'size' | 'rate' | 'soundtrack'>;

/** Pipes frames to an ffmpeg that writes a video file or, without a path, our standard output. */
export function videoSink(format: VideoFormat, path: string | undefined, output: RenderOutput): FrameSink {
  const name = path ?? 'to standard output';
  const partial = path === undefined ? undefined : new PartialFile(dirname(path));
  const args = [...videoArgs(format, output), partial ? ffmpegFile(partial.path) : 'pipe:1'];
  const ffmpeg = startFfmpeg(args, { stdin: 'pipe', stdout: partial ? 'ignore' : 'inherit' });

  async function finish(): Promise<void> {
    ffmpeg.child.stdin?.end();
    const exit = await ffmpeg.ended;
    if (isUnfinished(exit)) throw ffmpegFault(name, exit);
    if (partial) publish(partial, name, output.overwrite);
  }

  return {
    name,
    write: ({ bytes }) => feed(ffmpeg, bytes, name),
    async close(keep) {
      try {
        if (keep) await finish();
      } catch (error) {
        throw writeFault(name, error);
      } finally {
        ffmpeg.kill();
        await ffmpeg.ended;
        partial?.discard();
      }
    },
  };
}

/** A video may have taken hours, so it is kept even if its name has been taken meanwhile. */
function publish(partial: PartialFile, path: string, overwrite: boolean): void {
  try {
    partial.publish(path, overwrite);
  } catch (error) {
    const spare = join(dirname(path), `glisten-${Date.now()}${extname(path)}`);
    partial.publish(spare, false);
    throw new UserError(`${writeFault(path, error).message} The video is in ${spare}.`);
  }
}

/** The ffmpeg command that encodes the RawFrames on its stdin, but for the name of its output. */
export function videoArgs(format: VideoFormat, { size, rate, soundtrack }: VideoSettings): string[] {
  const { picture, sound, container } = VIDEO_FORMATS[format];
  return [
    ...['-y', '-f', 'rawvideo', '-pixel_format', 'rgb24', '-video_size', `${size.width}x${size.height}`],
    ...['-framerate', `${rate.frames}/${rate.seconds}`, '-i', 'pipe:0'],
    ...(soundtrack && sound ? [...soundArgs(soundtrack), ...sound] : []),
    ...['-map', '0:v', ...picture, ...container],
  ];
}

/** Cuts by counting samples, as the analysis does, since a seek in a compressed file can land beside its mark. */
function soundArgs({ path, start, duration }: Soundtrack): string[] {
  const filters = [
    'asetpts=N/SR/TB',
    `atrim=start=${start.toFixed(6)}`,
    'apad',
    'asetpts=N/SR/TB',
    `atrim=end=${duration.toFixed(6)}`,
    'aformat=sample_rates=48000:channel_layouts=mono|stereo',
  ];
  return ['-i', ffmpegFile(path), '-map', '1:a:0', '-af', filters.join(), '-shortest'];
}
