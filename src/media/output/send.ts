import type { Writable } from 'node:stream';

/** Resolves once the system has taken all the chunks, so that their memory can be used again. */
export async function send(stream: Writable, chunks: Uint8Array[]): Promise<void> {
  const write = (chunk: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve())));
  await Promise.all(chunks.map(write));
}
