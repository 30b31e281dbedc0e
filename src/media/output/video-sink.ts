import { dirname } from 'node:path';
import type { RenderOutput, Soundtrack, VideoFormat } from '../../protocol/output.ts';
import { ffmpegFile, startFfmpeg } from '../../system/ffmpeg.ts';
import { PartialFile } from './partial-file.ts';
import { send } from './send.ts';
import type { FrameSink, PixelLayout } from './sink.ts';
import { VIDEO_FORMATS } from './video-formats.ts';
import { ffmpegFault, writeFault } from './write-fault.ts';

const PIXEL_FORMATS: Record<PixelLayout, string> = { rgb: 'rgb24', bgr: 'bgr24', yuv420: 'yuv420p' };

/** Pipes frames to an ffmpeg that makes a video file of them. */
export function videoSink(format: VideoFormat, path: string, output: RenderOutput): FrameSink {
  const partial = new PartialFile(dirname(path));
  const { child, ended, kill } = startFfmpeg(videoArgs(format, partial.path, output), {
    stdin: 'pipe',
    stdout: 'ignore',
  });
  const { stdin } = child;
  if (!stdin) throw new Error('ffmpeg was started without an input pipe');
  return {
    layout: VIDEO_FORMATS[format].layout,
    async write({ bytes }) {
      await send(stdin, [bytes]).catch(async () => {
        throw ffmpegFault(path, await ended);
      });
    },
    async finish() {
      stdin.end();
      const exit = await ended;
      if (!exit.ok) throw ffmpegFault(path, exit);
      await partial.publish(path, output.overwrite).catch((error) => {
        throw writeFault(path, error);
      });
    },
    async abandon() {
      kill();
      await ended;
      await partial.discard();
    },
  };
}

/** The ffmpeg command that reads raw frames from its stdin and writes `path`. */
export function videoArgs(
  format: VideoFormat,
  path: string,
  { size, rate, soundtrack }: Pick<RenderOutput, 'size' | 'rate' | 'soundtrack'>,
): string[] {
  const { layout, filters, picture, sound, container } = VIDEO_FORMATS[format];
  return [
    // Without -xerror, ffmpeg reports success after failing to write the end of the file.
    ...['-xerror', '-y', '-f', 'rawvideo', '-pixel_format', PIXEL_FORMATS[layout]],
    ...['-video_size', `${size.width}x${size.height}`, '-framerate', `${rate.frames}/${rate.seconds}`],
    ...['-i', 'pipe:0'],
    ...(soundtrack && sound ? [...soundArgs(soundtrack), ...sound] : []),
    ...['-map', '0:v', '-vf', filters, ...picture, ...container, ffmpegFile(path)],
  ];
}

/** Cuts by counting samples, as the analysis does, since a seek in a compressed file can land beside its mark. */
function soundArgs({ input, start, duration }: Soundtrack): string[] {
  const filters = [
    'asetpts=N/SR/TB',
    start < 0 ? `adelay=${(-start * 1000).toFixed(3)}:all=1` : `atrim=start=${start.toFixed(6)}`,
    'apad',
    'asetpts=N/SR/TB',
    `atrim=end=${duration.toFixed(6)}`,
    'aformat=sample_rates=48000:channel_layouts=mono|stereo',
  ];
  return [...input, '-map', '1:a:0', '-af', filters.join(), '-shortest'];
}
