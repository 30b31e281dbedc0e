/** Reads a stream by counts of bytes, whatever pieces it arrives in. */
export class ByteReader {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private held: Buffer = Buffer.alloc(0);

  constructor(stream: AsyncIterable<Uint8Array>) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** The next bytes, left in place. There are fewer only at the end. */
  async peek(count: number): Promise<Buffer> {
    while (this.held.length < count) {
      const { done, value } = await this.chunks.next();
      if (done) break;
      this.held = Buffer.concat([this.held, value]);
    }
    return this.held.subarray(0, count);
  }

  async read(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.held = this.held.subarray(bytes.length);
    return bytes;
  }

  /** As many whole units as have arrived, up to `limit` bytes. Empty at the end. */
  async readUnits(unit: number, limit: number): Promise<Buffer> {
    await this.peek(unit);
    const count = Math.min(this.held.length, limit);
    return this.read(count - (count % unit));
  }

  async skip(count: number): Promise<void> {
    for (let left = count; left > 0; ) {
      const { length } = await this.readUnits(1, left);
      if (length === 0) return;
      left -= length;
    }
  }

  async *rest(): AsyncGenerator<Buffer, void> {
    for (;;) {
      const bytes = await this.readUnits(1, Infinity);
      if (bytes.length === 0) return;
      yield bytes;
    }
  }
}
