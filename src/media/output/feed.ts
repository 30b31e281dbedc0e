import type { Ffmpeg } from '../../system/ffmpeg.ts';
import { ffmpegFault } from './write-fault.ts';

/** Writes to ffmpeg's stdin. Once it settles, the bytes are free. If ffmpeg has gone, it rejects with the reason. */
export async function feed({ child, ended }: Ffmpeg, bytes: Uint8Array, name: string): Promise<void> {
  const failure = await new Promise((resolve) => child.stdin?.write(bytes, resolve));
  // A write that is cut off by the end of ffmpeg reports no error of its own.
  if (failure || child.stdin?.destroyed) throw ffmpegFault(name, await ended);
}
