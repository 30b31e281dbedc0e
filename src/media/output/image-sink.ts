import { codeOf } from '../../errors.ts';
import type { FileSequence } from '../../protocol/output.ts';
import { existingFrames, framePath } from './file-sequence.ts';
import { IMAGE_FORMATS } from './image-formats.ts';
import { PartialFile, prepareFolder } from './partial-file.ts';
import type { FrameSink } from './sink.ts';
import { writeFault } from './write-fault.ts';

/** Writes each frame to the file of its number. */
export function numberedSink(sequence: FileSequence, overwrite: boolean): FrameSink {
  return imageSink(sequence, sequence.folder, (partial, number) => {
    const path = framePath(sequence, number);
    try {
      partial.publish(path, overwrite);
    } catch (error) {
      throw writeFault(path, error);
    }
  });
}

/** Adds frames after the files that are there, with no gaps. */
export async function appendingSink(sequence: FileSequence): Promise<FrameSink> {
  await prepareFolder(sequence.folder);
  let next = 1;
  for await (const number of existingFrames(sequence)) next = Math.max(next, number + 1);
  return imageSink(sequence, framePath(sequence, next), (partial) => {
    for (;;) {
      try {
        return partial.publish(framePath(sequence, next++), false);
      } catch (error) {
        // Another program may be saving under the same names.
        if (codeOf(error) !== 'EEXIST') throw error;
      }
    }
  });
}

/** Encodes frames side by side, and stores them in order. */
function imageSink(
  { folder, format }: FileSequence,
  name: string,
  publish: (partial: PartialFile, number: number) => void,
): FrameSink {
  function store(chunks: Uint8Array[], number: number): void {
    const partial = new PartialFile(folder);
    try {
      partial.write(chunks);
      publish(partial, number);
    } catch (error) {
      partial.discard();
      throw writeFault(`to ${folder}`, error);
    }
  }

  let previous: Promise<void> = Promise.resolve();
  return {
    name,
    write(frame, number) {
      const encoded = IMAGE_FORMATS[format].encode(frame);
      const stored = Promise.allSettled([encoded, previous]).then(async () => store(await encoded, number));
      previous = stored;
      return stored;
    },
  };
}
