import { Worker } from 'node:worker_threads';
import { messageOf, UserError } from '../../errors.ts';
import type { SinkSpec } from '../../media/output/sink.ts';
import type { Pointer } from '../../native/library.ts';
import { bundled } from '../../paths.ts';
import type { Size } from '../../protocol/frame.ts';

export type WriterCall =
  | { type: 'open'; spec: SinkSpec }
  | { type: 'write'; address: Pointer; size: Size; channels: number; number: number }
  | { type: 'close'; keep: boolean };

export interface WriterReply {
  id: number;
  name?: string;
  error?: string;
}

/** The drawing thread's handle on the writer thread, which has one sink open at a time. */
export class Writer {
  // The thread makes little garbage, and a small nursery frees encoded frames sooner.
  private readonly thread = new Worker(bundled('dist/writer.js'), {
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  private readonly waiting = new Map<number, (reply: WriterReply) => void>();
  private calls = 0;
  private fault?: string;

  constructor() {
    // `timeout` and job schedulers signal every process. The engine then lets us finish what we write.
    process.on('SIGTERM', () => {});
    this.thread.on('message', (reply: WriterReply) => this.waiting.get(reply.id)?.(reply));
    this.thread.on('error', (error) => {
      this.fault = `The frame writer failed: ${messageOf(error)}`;
      for (const [id, settle] of this.waiting) settle({ id, error: this.fault });
    });
  }

  /** Resolves to the sink's name. Frames can be written at once: they wait for it. */
  async open(spec: SinkSpec): Promise<string> {
    return (await this.call({ type: 'open', spec })) ?? '';
  }

  /** The memory at `address` is read in place, so it must stay as it is until this settles. */
  async write(address: Pointer, size: Size, channels: number, number: number): Promise<void> {
    await this.call({ type: 'write', address, size, channels, number });
  }

  async close(keep: boolean): Promise<void> {
    await this.call({ type: 'close', keep });
  }

  private async call(call: WriterCall): Promise<string | undefined> {
    if (this.fault) throw new UserError(this.fault);
    const id = this.calls++;
    this.thread.postMessage({ id, call });
    const { name, error } = await new Promise<WriterReply>((resolve) => this.waiting.set(id, resolve));
    this.waiting.delete(id);
    if (error !== undefined) throw new UserError(error);
    return name;
  }
}
