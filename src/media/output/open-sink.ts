import { appendingSink, numberedSink } from './image-sink.ts';
import type { FrameSink, SinkSpec } from './sink.ts';
import { streamSink } from './stream-sink.ts';
import { videoSink } from './video-sink.ts';

export async function openSink(spec: SinkSpec): Promise<FrameSink> {
  if (spec.kind === 'save') return appendingSink(spec.sequence);
  if (spec.kind === 'stream') return streamSink(spec.target, spec.size, spec.fps);
  if (spec.kind === 'ndi') return (await import('./ndi-sink.ts')).ndiSink(spec.name, spec.fps);
  const { destination, overwrite } = spec.output;
  return destination.kind === 'images'
    ? numberedSink(destination.sequence, overwrite)
    : videoSink(destination.format, destination.path, spec.output);
}
