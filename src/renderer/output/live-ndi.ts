import { messageOf } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { OutputEvent } from '../../protocol/output.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Target } from '../gpu/texture.ts';
import { DropCounter } from './drop-counter.ts';
import { FrameQueue } from './frame-queue.ts';
import { Writer } from './writer.ts';

/** A late frame is worth nothing to a live mixer. */
const QUEUE = { order: 'rgba', maxFrames: 4, maxBytes: 64e6 } as const;
const REMEDY = 'Lower --fps or --size.';

/** Sends the picture as an NDI source, from the writer's thread. */
export class LiveNdi {
  private readonly writer = new Writer();
  private readonly queue: FrameQueue;
  private readonly drops: DropCounter;
  private isSending = false;
  /** When the next frame is due, in frames of the source's rate. */
  private nextTick = 0;

  constructor(
    gpu: Gpu,
    private readonly settings: { name: string; fps: number },
    private readonly emit: (event: OutputEvent) => void,
  ) {
    this.queue = new FrameQueue(gpu, this.writer, QUEUE);
    this.drops = new DropCounter((message) => emit({ type: 'warning', message }), 'NDI', REMEDY);
    const message = `Sending NDI as "${settings.name}". NDI listens on all interfaces: anyone on the network can watch.`;
    this.writer.open({ kind: 'ndi', ...settings }).then(
      () => {
        this.isSending = true;
        emit({ type: 'info', message });
      },
      (error) => this.giveUp(error),
    );
  }

  /** `picture` is called only if the frame is going to be sent. */
  offer(size: Size, picture: () => Target): void {
    const { queue } = this;
    if (this.isSending && queue.fault) this.giveUp(queue.fault);
    if (!this.isSending) return;
    const hasRoom = queue.hasRoom(size);
    const due = (performance.now() / 1000) * this.settings.fps;
    // The show is faster than the source. A frame of slack keeps jitter from counting as that.
    if (due < this.nextTick - 1) return;
    this.nextTick = Math.max(this.nextTick, due) + 1;
    if (hasRoom) queue.push(picture(), 0);
    else this.drops.add();
  }

  async close(): Promise<void> {
    if (!this.isSending) return;
    this.isSending = false;
    await this.queue.drain();
    await this.writer.close(true).catch(() => {});
  }

  private giveUp(error: unknown): void {
    void this.close();
    this.emit({ type: 'warning', message: `The show plays without NDI. ${messageOf(error)}` });
  }
}
