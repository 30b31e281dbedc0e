import type { RenderOutput } from '../../protocol/output.ts';
import { imageSink } from './image-sink.ts';
import type { FrameSink } from './sink.ts';
import { videoSink } from './video-sink.ts';
import { y4mFileSink, y4mStdoutSink } from './y4m-sink.ts';

export function openSink(output: RenderOutput): FrameSink {
  const { destination } = output;
  switch (destination.kind) {
    case 'images':
      return imageSink(destination.sequence, output.overwrite);
    case 'video':
      return videoSink(destination.format, destination.path, output);
    case 'y4m':
      return destination.path === undefined ? y4mStdoutSink(output) : y4mFileSink(destination.path, output);
  }
}
