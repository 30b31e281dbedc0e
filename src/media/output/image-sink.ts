import { codeOf } from '../../errors.ts';
import type { FileSequence } from '../../protocol/output.ts';
import { existingFrames, framePath } from './file-sequence.ts';
import { IMAGE_FORMATS } from './image-formats.ts';
import { PartialFile, prepareFolder } from './partial-file.ts';
import type { FrameSink, RawFrame } from './sink.ts';
import { writeFault } from './write-fault.ts';

/** Writes each frame to the file of its number. */
export function numberedSink(sequence: FileSequence, overwrite: boolean): FrameSink {
  return {
    name: sequence.folder,
    write(frame, number) {
      const path = framePath(sequence, number);
      return writeImage(sequence, frame, (partial) => partial.publish(path, overwrite)).catch((error) => {
        throw writeFault(path, error);
      });
    },
  };
}

/** Adds frames after the files that are there, in order and with no gaps. */
export async function appendingSink(sequence: FileSequence): Promise<FrameSink> {
  await prepareFolder(sequence.folder);
  let next = 1;
  for await (const number of existingFrames(sequence)) next = Math.max(next, number + 1);

  async function append(partial: PartialFile): Promise<void> {
    try {
      await partial.publish(framePath(sequence, next++), false);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      // Another program is saving under the same names.
      await append(partial);
    }
  }

  let earlierFrames: Promise<void> = Promise.resolve();
  return {
    name: framePath(sequence, next),
    write(frame) {
      const turn = earlierFrames;
      const written = writeImage(sequence, frame, (partial) => turn.then(() => append(partial)));
      earlierFrames = Promise.allSettled([turn, written]).then(() => {});
      return written.catch((error) => {
        throw writeFault(`to ${sequence.folder}`, error);
      });
    },
  };
}

async function writeImage(
  { folder, format }: FileSequence,
  frame: RawFrame,
  publish: (partial: PartialFile) => Promise<void>,
): Promise<void> {
  const partial = new PartialFile(folder);
  try {
    await partial.write(await IMAGE_FORMATS[format].encode(frame));
    await publish(partial);
  } catch (error) {
    await partial.discard();
    throw error;
  }
}
