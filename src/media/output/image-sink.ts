import type { FileSequence } from '../../protocol/output.ts';
import { framePath } from './file-sequence.ts';
import { IMAGE_FORMATS } from './image-formats.ts';
import { PartialFile } from './partial-file.ts';
import type { FrameSink } from './sink.ts';
import { writeFault } from './write-fault.ts';

/** Writes each frame to the file of its number. */
export function imageSink(sequence: FileSequence, overwrite: boolean): FrameSink {
  const { layout, encode } = IMAGE_FORMATS[sequence.format];
  return {
    layout,
    async write(frame, number) {
      const path = framePath(sequence, number);
      const partial = new PartialFile(sequence.folder);
      try {
        await partial.write(await encode(frame));
        await partial.publish(path, overwrite);
      } catch (error) {
        await partial.discard();
        throw writeFault(path, error);
      }
    },
    // Each file is whole, or gone, by the time that its write settles.
    async finish() {},
    async abandon() {},
  };
}
