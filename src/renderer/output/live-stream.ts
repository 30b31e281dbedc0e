import { messageOf } from '../../errors.ts';
import { streamName } from '../../media/output/stream-target.ts';
import type { Size } from '../../protocol/frame.ts';
import type { OutputEvent, StreamTarget } from '../../protocol/output.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { drawPass } from '../gpu/pass.ts';
import { sameSize, Target } from '../gpu/texture.ts';
import { countFrames, DropCounter } from './drop-counter.ts';
import { FrameQueue } from './frame-queue.ts';
import { Writer } from './writer.ts';

/** Rides out the start of ffmpeg. A longer queue would only make a slow receiver lag further. */
const QUEUE = { order: 'rgb', maxFrames: 24, maxBytes: 64e6 } as const;
const RETRY_MS = 2000;
/** While ffmpeg starts, a full queue says nothing about the receiver. */
const START_UP_MS = 2000;
const REMEDY = 'Lower --fps or the size, or use a faster receiver.';

const LETTERBOX = `#version 330 core
in vec2 uv;
uniform sampler2D picture;
uniform vec2 cover;
out vec4 colour;
void main() {
  vec2 at = (uv - 0.5) / cover;
  colour = max(abs(at.x), abs(at.y)) > 0.5 ? vec4(0.0) : textureLod(picture, at + 0.5, 0.0);
}`;

/** One run of ffmpeg. */
interface StreamConnection {
  queue: FrameQueue;
  startedAt: number;
  /** The earliest time that the next frame can have, counted in frames. */
  nextTick: number;
}

/** Hands the picture to ffmpeg, and starts it again whenever the receiver has gone. */
export class LiveStream {
  private readonly writer = new Writer();
  private readonly drops: DropCounter;
  /** A stream keeps the size that it began with. Codecs want even sides. */
  private readonly size: Size;
  private fitted?: Target;
  private connection?: StreamConnection;
  private closing: Promise<void> = Promise.resolve();
  private retryAt = 0;
  /** How the last run of ffmpeg ended. */
  private outcome: { sent: number; fault?: unknown } = { sent: 0 };
  private lastName?: string;
  private lastFault?: string;

  constructor(
    private readonly gpu: Gpu,
    private readonly settings: { target: StreamTarget; fps: number },
    { width, height }: Size,
    private readonly emit: (event: OutputEvent) => void,
  ) {
    this.size = { width: width + (width % 2), height: height + (height % 2) };
    this.drops = new DropCounter((message) => emit({ type: 'warning', message }), 'The stream', REMEDY);
  }

  /** `picture` is called only if the frame is going to be sent. */
  offer(picture: () => Target): void {
    const now = performance.now();
    if (this.connection?.queue.fault) this.recover(this.connection.queue.fault);
    if (now < this.retryAt) return;
    this.connection ??= this.connect(now);
    const { queue, startedAt, nextTick } = this.connection;
    const due = ((now - startedAt) / 1000) * this.settings.fps;
    // The show is faster than the stream. A frame of slack keeps jitter from counting as that.
    if (due < nextTick - 1) return;
    const tick = Math.max(nextTick, Math.floor(due));
    this.connection.nextTick = tick + 1;
    if (queue.hasRoom(this.size)) queue.push(this.fit(picture()), tick);
    else this.drops.add({ quietly: now - startedAt < START_UP_MS });
  }

  async close(): Promise<void> {
    await this.disconnect();
    const name = this.lastName ?? streamName(this.settings.target);
    const { sent, fault } = this.outcome;
    if (fault) return this.emit({ type: 'warning', message: `The stream failed. ${messageOf(fault)}` });
    const since = this.lastFault ? ' since it was last broken off' : '';
    const message = `Streamed ${countFrames(sent)} to ${name}${since}; ${this.drops.count} dropped.`;
    this.emit({ type: 'info', message });
  }

  private connect(now: number): StreamConnection {
    const queue = new FrameQueue(this.gpu, this.writer, QUEUE);
    this.writer.open({ kind: 'stream', ...this.settings, size: this.size }).then(
      (name) => {
        if (name !== this.lastName) this.emit({ type: 'info', message: `Streaming to ${name}` });
        this.lastName = name;
      },
      (error) => {
        queue.fault ??= error;
      },
    );
    return { queue, startedAt: now, nextTick: 0 };
  }

  private recover(fault: unknown): void {
    // Trying a file again would only litter a disk that is full.
    const retry = this.settings.target.kind !== 'file';
    const message = `${messageOf(fault)} ${retry ? 'The stream keeps trying.' : 'The stream has stopped.'}`;
    if (message !== this.lastFault) this.emit({ type: 'warning', message });
    this.lastFault = message;
    this.retryAt = retry ? performance.now() + RETRY_MS : Number.POSITIVE_INFINITY;
    void this.disconnect();
  }

  private disconnect(): Promise<void> {
    const queue = this.connection?.queue;
    this.connection = undefined;
    if (!queue) return this.closing;
    const { fault } = queue;
    queue.flush();
    // Closing comes first: it is what frees the frames that a stalled receiver holds.
    this.closing = Promise.allSettled([this.writer.close(true), queue.drain()]).then(([closed]) => {
      // A frame that is in ffmpeg's pipe has not arrived: only its exit says whether it did.
      this.outcome = { sent: queue.written, fault: closed.status === 'rejected' ? closed.reason : fault };
    });
    return this.closing;
  }

  /** Fits a picture of another size inside the stream's, between black bars. */
  private fit(picture: Target): Target {
    const { gpu, size } = this;
    if (sameSize(picture, size)) return picture;
    this.fitted ??= new Target(gpu, size);
    const [across, down] = [picture.width / size.width, picture.height / size.height];
    const larger = Math.max(across, down);
    drawPass(gpu, { frag: LETTERBOX }, this.fitted, { picture, cover: [across / larger, down / larger] });
    return this.fitted;
  }
}
