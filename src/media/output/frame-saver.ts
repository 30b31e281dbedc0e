import { codeOf } from '../../errors.ts';
import type { FileSequence } from '../../protocol/output.ts';
import { existingFrames, framePath } from './file-sequence.ts';
import { IMAGE_FORMATS } from './image-formats.ts';
import { PartialFile, prepareFolder } from './partial-file.ts';
import type { PixelLayout, RawFrame } from './sink.ts';
import { writeFault } from './write-fault.ts';

/** Adds frames to a sequence, after the files that are there, in order and with no gaps. */
export class FrameSaver {
  readonly layout: PixelLayout;
  private next = 1;
  private readonly ready: Promise<void>;
  /** Settles once the frame before has its name, or has failed. */
  private turn: Promise<unknown>;

  constructor(private readonly sequence: FileSequence) {
    this.layout = IMAGE_FORMATS[sequence.format].layout;
    this.ready = this.findEnd();
    this.turn = this.ready.catch(() => {});
  }

  /** Resolves to the file's path, or rejects with a UserError. The bytes are in use until then. */
  save(frame: RawFrame): Promise<string> {
    const saved = this.saveAfter(this.turn, frame);
    this.turn = Promise.allSettled([this.turn, saved]).then(() => {});
    return saved;
  }

  private async findEnd(): Promise<void> {
    await prepareFolder(this.sequence.folder);
    for await (const number of existingFrames(this.sequence)) this.next = Math.max(this.next, number + 1);
  }

  private async saveAfter(turn: Promise<unknown>, frame: RawFrame): Promise<string> {
    const partial = new PartialFile(this.sequence.folder);
    try {
      await this.ready;
      await partial.write(await IMAGE_FORMATS[this.sequence.format].encode(frame));
      await turn;
      return await this.publish(partial);
    } catch (error) {
      await partial.discard();
      throw writeFault(framePath(this.sequence, this.next), error);
    }
  }

  private async publish(partial: PartialFile): Promise<string> {
    // Another program may be saving under the same names.
    for (; ; this.next++) {
      try {
        await partial.publish(framePath(this.sequence, this.next), false);
        return framePath(this.sequence, this.next++);
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error;
      }
    }
  }
}
