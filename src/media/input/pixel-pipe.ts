import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { finished, type Readable } from 'node:stream';

/** The longest path that a socket can have. */
const MAX_PATH = 107;

/** The end of a pipe that is read into one piece of memory after another. */
export interface PixelPipe {
  /** False where the pipe ends first, as it does when ffmpeg is killed. */
  fill(memory: Uint8Array): Promise<boolean>;
  close(): void;
}

/** Copies from a stream, however that is cut into chunks. */
export function streamPipe(stream: Readable): PixelPipe {
  // When a child exits, Node throws away the output that nobody listens for.
  stream.on('readable', () => {});
  const chunks: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
  let rest: Buffer | undefined = Buffer.alloc(0);
  return {
    async fill(memory) {
      for (let filled = 0; filled < memory.length; ) {
        if (rest?.length === 0) rest = (await chunks.next().catch(() => undefined))?.value;
        if (!rest) return false;
        const copied = rest.copy(memory, filled);
        rest = rest.subarray(copied);
        filled += copied;
      }
      return true;
    },
    close: () => stream.destroy(),
  };
}

/**
 * A pipe that the system reads straight into the picture, and its other end for a child. A child's own pipe
 * takes a new buffer for every 64 KB, which costs half as much again as decoding does. Undefined but on Linux:
 * macOS has tiny buffers for such sockets, and Windows can't hand one to a child.
 */
export async function directPipe(): Promise<(PixelPipe & { writeEnd: Socket }) | undefined> {
  if (process.platform !== 'linux') return undefined;
  // Only we can enter the folder, and it is gone again as soon as the two ends have met.
  const folder = await mkdtemp(join(tmpdir(), 'glisten-pipe-')).catch(() => undefined);
  if (!folder) return undefined;
  const path = join(folder, 's');
  const server = createServer({ pauseOnConnect: true });
  try {
    if (Buffer.byteLength(path) > MAX_PATH) return undefined;
    await once(server.listen(path), 'listening');
    const { pipe, socket } = readDirectly(path);
    const [[writeEnd]] = await Promise.all([once(server, 'connection'), once(socket, 'connect')]);
    return { ...pipe, writeEnd };
  } catch {
    return undefined;
  } finally {
    server.close();
    await rm(folder, { recursive: true, force: true });
  }
}

function readDirectly(path: string): { pipe: PixelPipe; socket: Socket } {
  // Node asks where the next bytes are to go before the next picture has a place, so its first byte comes here.
  const firstByte = new Uint8Array(1);
  let rest: Uint8Array = new Uint8Array(0);
  let settle = (_isWhole: boolean): void => {};
  let isOver = false;
  const callback = (length: number, buffer: Uint8Array): boolean => {
    if (buffer === firstByte) rest.set(firstByte);
    rest = rest.subarray(length);
    if (rest.length === 0) settle(true);
    return rest.length > 0;
  };
  const socket = connect({
    path,
    onread: { buffer: () => (rest.length > 0 ? rest : firstByte), callback },
  }).pause();
  finished(socket, { writable: false }, () => {
    isOver = true;
    settle(false);
  });
  const fill = (memory: Uint8Array): Promise<boolean> =>
    new Promise((resolve) => {
      if (isOver) return resolve(false);
      [rest, settle] = [memory, resolve];
      socket.resume();
    });
  return { pipe: { fill, close: () => socket.destroy() }, socket };
}
