import { messageOf } from '../../errors.ts';
import { IMAGE_FORMATS } from '../../media/output/image-formats.ts';
import type { Size } from '../../protocol/frame.ts';
import type { FileSequence, OutputEvent } from '../../protocol/output.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Target } from '../gpu/texture.ts';
import { countFrames, DropCounter } from './drop-counter.ts';
import { FrameQueue } from './frame-queue.ts';
import type { Writer } from './writer.ts';

/** Rides out the start of the encoder, or a disk that pauses for a moment. */
const QUEUE = { maxFrames: 120, maxBytes: 96e6 };
const REMEDY = 'Lower --fps or the size, or --record the set and render it later.';

/** One stretch of saving, from switching it on to switching it off. */
export class LiveSaving {
  private readonly queue: FrameQueue;
  private readonly drops: DropCounter;

  constructor(
    gpu: Gpu,
    writer: Writer,
    private readonly sequence: FileSequence,
    private readonly emit: (event: OutputEvent) => void,
  ) {
    this.queue = new FrameQueue(gpu, writer, { order: IMAGE_FORMATS[sequence.format].order, ...QUEUE });
    this.drops = new DropCounter((message) => emit({ type: 'warning', message }), 'Saving', REMEDY);
    writer.open({ kind: 'save', sequence }).then(
      (name) => emit({ type: 'info', message: `Saving frames, from ${name}` }),
      (error) => {
        this.queue.fault ??= error;
      },
    );
  }

  get failed(): boolean {
    return this.queue.fault !== undefined;
  }

  /** `picture` is called only if the frame is going to be saved. */
  offer(size: Size, picture: () => Target): void {
    if (this.queue.hasRoom(size)) this.queue.push(picture(), 0);
    else this.drops.add();
  }

  /** Writes what is queued, and says how it went. */
  async stop(): Promise<void> {
    await this.queue.drain();
    this.report();
  }

  private report(): void {
    const { written, fault } = this.queue;
    const dropped = this.drops.count > 0 ? `; ${this.drops.count} dropped` : '';
    const tally = `${countFrames(written)} to ${this.sequence.folder}${dropped}.`;
    if (fault) this.emit({ type: 'warning', message: `Saving stopped. ${messageOf(fault)} Saved ${tally}` });
    else this.emit({ type: dropped ? 'warning' : 'info', message: `Saved ${tally}` });
  }
}
