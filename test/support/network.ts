import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { defer } from './cleanup.ts';
import { until } from './until.ts';

export const LOOPBACK = '127.0.0.1';

/** A loopback port that is free for both UDP and TCP. */
export function freePort(): Promise<number> {
  return until(async () => {
    // Below the range that the system hands to clients, so that none takes it before it is used.
    const port = randomInt(10_000, 32_000);
    return (await isFree('udp', port)) && (await isFree('tcp', port)) && port;
  });
}

async function isFree(protocol: 'udp' | 'tcp', port: number): Promise<boolean> {
  const socket =
    protocol === 'udp' ? createSocket('udp4').bind(port, LOOPBACK) : createServer().listen(port, LOOPBACK);
  const bound = await once(socket, 'listening').then(
    () => true,
    () => false,
  );
  await new Promise<void>((resolve) => socket.close(() => resolve()));
  return bound;
}

/** A function that sends one datagram to a loopback port. */
export function udpSender(port: number): (data: string | Uint8Array) => void {
  const socket = createSocket('udp4');
  defer(() => socket.close());
  return (data) => socket.send(data, port, LOOPBACK);
}

/** A TCP connection to a loopback port, closed when the test ends. */
export async function tcpClient(port: number): Promise<Socket> {
  const socket = connect({ port, host: LOOPBACK, noDelay: true });
  defer(() => socket.destroy());
  await once(socket, 'connect');
  // The server may go first when a test ends.
  return socket.on('error', () => socket.destroy());
}
