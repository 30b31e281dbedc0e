import { open } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { codeOf } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { StreamTarget } from '../../protocol/output.ts';
import { type Ffmpeg, ffmpegFile, startFfmpeg } from '../../system/ffmpeg.ts';
import { prepareFolder } from './partial-file.ts';
import { send } from './send.ts';
import { streamName } from './stream-target.ts';
import { BT709 } from './video-formats.ts';
import { writeFault } from './write-fault.ts';

const KEYFRAME_SECONDS = 1;
const FINISH_TIMEOUT_MS = 3000;

const H264 = ['-c:v', 'libx264', '-preset', 'ultrafast', '-tune', 'zerolatency', '-crf', '20'];
const VP9 = ['-c:v', 'libvpx-vp9', '-deadline', 'realtime', '-cpu-used', '8', '-crf', '30', '-b:v', '0'];
/** Written in fragments, these files play even if they were never finished. */
const FRAGMENTED = ['-movflags', '+frag_keyframe+empty_moov+default_base_moof'];

/**
 * One run of ffmpeg that takes live `yuv420` frames. They go to it in IVF, the smallest container with
 * timestamps, so that a dropped frame leaves a gap and the stream keeps to the clock.
 */
export class StreamEncoder {
  /** Resolves to the reason once ffmpeg has ended. */
  readonly ended: Promise<string>;
  private readonly ffmpeg: Ffmpeg;

  constructor(target: StreamTarget, size: Size, fps: number) {
    const input = [
      '-probesize',
      '32',
      '-analyzeduration',
      '0',
      '-fpsprobesize',
      '0',
      '-f',
      'ivf',
      '-i',
      'pipe:0',
    ];
    const timing = ['-fps_mode', 'vfr', '-r', String(fps), '-flush_packets', '1'];
    this.ffmpeg = startFfmpeg([...input, ...timing, ...outputArgs(target)], {
      stdin: 'pipe',
      stdout: 'ignore',
    });
    this.ffmpeg.child.stdin?.write(ivfHeader(size, fps));
    this.ended = this.ffmpeg.ended.then(({ reason }) =>
      target.kind === 'url' ? reason.replace(/\w+:\/\/\S+?(?=:? |$)/g, streamName(target)) : reason,
    );
  }

  /** `tick` counts frames at the stream's rate. Resolves to whether ffmpeg took it; the bytes are in use until then. */
  write(bytes: Uint8Array, tick: number): Promise<boolean> {
    const header = Buffer.alloc(12);
    header.writeUInt32LE(bytes.length, 0);
    header.writeBigUInt64LE(BigInt(tick), 4);
    const { stdin } = this.ffmpeg.child;
    if (!stdin) return Promise.resolve(false);
    return send(stdin, [header, bytes]).then(
      () => true,
      () => false,
    );
  }

  /** Lets ffmpeg finish, but does not wait long for a receiver that has stalled. */
  async close(): Promise<void> {
    this.ffmpeg.child.stdin?.end();
    const timer = setTimeout(this.ffmpeg.kill, FINISH_TIMEOUT_MS);
    await this.ended;
    clearTimeout(timer);
  }
}

/** Creates the file for a stream: `set.mp4`, or `set-2.mp4` if a stage that was replaced left the first. */
export async function claimStreamFile(path: string): Promise<string> {
  await prepareFolder(dirname(path));
  const extension = extname(path);
  for (let part = 1; ; part++) {
    const name = part === 1 ? path : `${path.slice(0, -extension.length)}-${part}${extension}`;
    try {
      await (await open(name, 'wx')).close();
      return name;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw writeFault(name, error);
    }
  }
}

function outputArgs(target: StreamTarget): string[] {
  if (target.kind === 'device') {
    // Programs that read a camera take its colours to be BT.601.
    const convert = 'scale=in_color_matrix=bt709:out_color_matrix=bt601';
    return ['-vf', convert, '-pix_fmt', 'yuv420p', '-f', 'v4l2', target.path];
  }
  const { container } = target;
  return [
    ...['-vf', BT709.filter, ...BT709.options, ...(container === 'webm' ? VP9 : H264)],
    ...['-force_key_frames', `expr:isnan(prev_forced_t)+gte(t,prev_forced_t+${KEYFRAME_SECONDS})`],
    ...(container === 'mp4' || container === 'mov' ? FRAGMENTED : []),
    ...['-f', container, '-y', target.kind === 'url' ? target.url : ffmpegFile(target.path)],
  ];
}

function ivfHeader({ width, height }: Size, fps: number): Uint8Array {
  const header = Buffer.alloc(32);
  header.write('DKIF', 0);
  header.writeUInt16LE(header.length, 6);
  header.write('I420', 8);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt32LE(fps, 16);
  header.writeUInt32LE(1, 20);
  return header;
}
