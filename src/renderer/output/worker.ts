import { IMAGE_FORMATS } from '../../media/output/image-formats.ts';
import type { Frame } from '../../protocol/frame.ts';
import type { Handlers } from '../../protocol/messages.ts';
import type { FlashSpan, RenderOutput, Sampling, WorkerRequests } from '../../protocol/output.ts';
import { FlashReport } from '../flashes/report.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Target } from '../gpu/texture.ts';
import { Averager } from './averager.ts';
import { FrameQueue } from './frame-queue.ts';
import { Writer } from './writer.ts';

/** Enough to keep all of Node's four pool threads encoding. More would only cool the caches. */
const QUEUE = { maxFrames: 6, maxBytes: 256e6 };

type Draw = (frame: Frame) => Promise<Target>;

/** A worker's share of a render: it draws the frames that it is sent, and writes them itself. */
class RenderJob {
  private readonly queue: FrameQueue;
  private readonly averager?: Averager;
  private readonly flashes?: FlashReport;

  constructor(
    gpu: Gpu,
    private readonly writer: Writer,
    private readonly output: RenderOutput,
    sampling: Sampling,
  ) {
    const { destination, size } = output;
    const order = destination.kind === 'images' ? IMAGE_FORMATS[destination.sequence.format].order : 'rgb';
    this.queue = new FrameQueue(gpu, writer, { order, ...QUEUE });
    if (sampling.supersample * sampling.motionBlur > 1) this.averager = new Averager(gpu, size, sampling);
    if (output.reportsFlashes) this.flashes = new FlashReport(gpu);
  }

  async add(picture: Target, number: number): Promise<void> {
    const finished = this.averager ? this.averager.add(picture) : picture;
    if (!finished) return;
    const { rate } = this.output;
    this.flashes?.add(finished, ((number - 1) * rate.seconds) / rate.frames);
    await this.queue.waitForRoom(this.output.size);
    if (this.queue.fault) throw this.queue.fault;
    this.queue.push(finished, number);
  }

  async finish(): Promise<FlashSpan[]> {
    await this.queue.drain();
    const { fault, written } = this.queue;
    await this.writer.close(!fault && written > 0);
    if (fault) throw fault;
    return this.flashes?.spans ?? [];
  }
}

export function workerHandlers(gpu: Gpu, draw: Draw): Handlers<WorkerRequests> {
  let job: RenderJob | undefined;
  let previous: Promise<unknown> = Promise.resolve();

  /** The engine sends frames ahead, so that we never wait for it. */
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = previous.then(work);
    previous = result.catch(() => {});
    return result;
  }

  return {
    async begin({ output, sampling }) {
      const writer = new Writer();
      job = new RenderJob(gpu, writer, output, sampling);
      await writer.open({ kind: 'render', output });
    },
    draw: ({ frame, number }) =>
      inTurn(async () => {
        const picture = await draw(frame);
        // Without a read-back to wait for, commands would pile up in the driver.
        if (number === undefined) gpu.gl.Finish();
        else await job?.add(picture, number);
      }),
    finish: () => inTurn(async () => job?.finish() ?? []),
  };
}
