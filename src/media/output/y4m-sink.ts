import { createWriteStream } from 'node:fs';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { RenderOutput } from '../../protocol/output.ts';
import { PartialFile } from './partial-file.ts';
import { send } from './send.ts';
import type { FrameSink } from './sink.ts';
import { writeFault } from './write-fault.ts';

const FRAME_MARK: Uint8Array = Buffer.from('FRAME\n');

export function y4mStdoutSink(output: RenderOutput): FrameSink {
  return {
    layout: 'yuv420',
    write: y4mWriter(process.stdout, 'to standard output', output),
    // Each frame has left this process by the time that its write settles.
    async finish() {},
    async abandon() {},
  };
}

export function y4mFileSink(path: string, output: RenderOutput): FrameSink {
  const partial = new PartialFile(dirname(path));
  const file = createWriteStream(partial.path);
  return {
    layout: 'yuv420',
    write: y4mWriter(file, path, output),
    async finish() {
      try {
        await finished(file.end());
        await partial.publish(path, output.overwrite);
      } catch (error) {
        throw writeFault(path, error);
      }
    },
    async abandon() {
      await finished(file.destroy()).catch(() => {});
      await partial.discard();
    },
  };
}

function y4mWriter(stream: Writable, name: string, { size, rate }: RenderOutput): FrameSink['write'] {
  const picture = `W${size.width} H${size.height} F${rate.frames}:${rate.seconds} Ip A1:1`;
  // Each write hears of its own failure.
  stream.on('error', () => {});
  stream.write(`YUV4MPEG2 ${picture} C420jpeg XCOLORRANGE=LIMITED\n`);
  return ({ bytes }) =>
    send(stream, [FRAME_MARK, bytes]).catch((error) => {
      throw writeFault(name, stream.errored ?? error);
    });
}
