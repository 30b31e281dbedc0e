import { open, stat, unlink } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { codeOf, messageOf, UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { StreamTarget } from '../../protocol/output.ts';
import { ffmpegFile, startFfmpeg } from '../../system/ffmpeg.ts';
import { feed } from './feed.ts';
import { prepareFolder } from './partial-file.ts';
import type { FrameSink } from './sink.ts';
import { streamName } from './stream-target.ts';
import { toBt709 } from './video-formats.ts';
import { ffmpegFault, isUnfinished, writeFault } from './write-fault.ts';

/** How long the end of a show waits for a receiver that has stalled. */
const CLOSE_TIMEOUT_MS = 3000;

const IVF_INPUT = ['-probesize', '32', '-fpsprobesize', '0', '-c:v', 'rawvideo', '-f', 'ivf', '-i', 'pipe:0'];
const H264 = ['-c:v', 'libx264', '-preset', 'ultrafast', '-tune', 'zerolatency', '-crf', '20'];
const VP9 = ['-c:v', 'libvpx-vp9', '-deadline', 'realtime', '-cpu-used', '8', '-crf', '30', '-b:v', '0'];
const KEYFRAME_EACH_SECOND = ['-force_key_frames', 'expr:isnan(prev_forced_t)+gte(t,prev_forced_t+1)'];
/** Written in fragments, these files play even if they were never finished. */
const FRAGMENTED = ['-movflags', '+frag_keyframe+empty_moov+default_base_moof'];

/**
 * Pipes live frames to ffmpeg. A frame's number is its time, counted at `fps`. They travel in IVF, the
 * smallest container with timestamps, so that a dropped frame leaves a gap and the stream keeps to the clock.
 */
export async function streamSink(wanted: StreamTarget, size: Size, fps: number): Promise<FrameSink> {
  const target = wanted.kind === 'file' ? { ...wanted, path: await claimFile(wanted.path) } : wanted;
  const name = streamName(target);
  const timing = ['-fps_mode', 'passthrough', '-flush_packets', '1'];
  const args = ['-progress', 'pipe:1', ...IVF_INPUT, ...timing, ...outputArgs(target)];
  const ffmpeg = startFfmpeg(args, { stdin: 'pipe' });
  const { stdin, stdout } = ffmpeg.child;
  // It reports no progress until the receiver has answered.
  let hasBegun = false;
  stdout?.on('data', () => {
    hasBegun = true;
  });
  const withoutKey = (error: unknown): UserError =>
    new UserError(target.kind === 'url' ? messageOf(error).replaceAll(target.url, name) : messageOf(error));
  stdin?.write(ivfHeader(size, fps));
  return {
    name,
    write({ bytes }, number) {
      stdin?.write(ivfFrameHeader(bytes.length, number));
      return feed(ffmpeg, bytes, `to ${name}`).catch((error) => Promise.reject(withoutKey(error)));
    },
    async close() {
      stdin?.end();
      const timer = setTimeout(ffmpeg.kill, CLOSE_TIMEOUT_MS);
      const exit = await ffmpeg.ended;
      clearTimeout(timer);
      if (target.kind === 'file') await removeIfEmpty(target.path);
      if (ffmpeg.child.killed && target.kind === 'url') {
        if (!hasBegun) throw new UserError(`Cannot write to ${name}: it never answered. Check the address.`);
      } else if (isUnfinished(exit)) {
        throw withoutKey(ffmpegFault(`to ${name}`, exit));
      }
    },
  };
}

/** Creates `set.mp4`, or `set-2.mp4` if the stream was broken off and has begun again. */
async function claimFile(path: string): Promise<string> {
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

async function removeIfEmpty(path: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (found?.size === 0) await unlink(path);
}

function outputArgs(target: StreamTarget): string[] {
  // ffmpeg's default, BT.601, is what programs that read a camera expect.
  if (target.kind === 'device') return ['-vf', 'vflip', '-pix_fmt', 'yuv420p', '-f', 'v4l2', target.path];
  const { container } = target;
  return [
    ...[...toBt709('yuv420p'), ...(container === 'webm' ? VP9 : H264), ...KEYFRAME_EACH_SECOND],
    ...(container === 'mp4' || container === 'mov' ? FRAGMENTED : []),
    ...['-f', container, '-y', target.kind === 'url' ? target.url : ffmpegFile(target.path)],
  ];
}

function ivfHeader({ width, height }: Size, fps: number): Uint8Array {
  // The rate is a ratio of whole numbers.
  const denominator = 1000;
  const header = Buffer.alloc(32);
  header.write('DKIF', 0);
  header.writeUInt16LE(header.length, 6);
  header.write('RGB\x18', 8);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt32LE(Math.round(fps * denominator), 16);
  header.writeUInt32LE(denominator, 20);
  return header;
}

function ivfFrameHeader(length: number, time: number): Uint8Array {
  const header = Buffer.alloc(12);
  header.writeUInt32LE(length, 0);
  header.writeBigUInt64LE(BigInt(time), 4);
  return header;
}
