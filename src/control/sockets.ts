import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv6, type Socket } from 'node:net';
import { codeOf, messageOf, UserError } from '../errors.ts';
import type { Complain } from './complaints.ts';
import type { Input } from './input.ts';
import { MAX_TCP_CLIENTS } from './limits.ts';

export interface Endpoint {
  host: string | undefined;
  port: number;
  /** The flag that chooses the port, for when it can't be had. */
  flag: string;
  /** The flag that gave the host, where that is not `--host`. */
  hostFlag?: string;
}

/** The literal, since `localhost` may resolve to ::1 while Pd always tries IPv4 first. */
const LOOPBACK = '127.0.0.1';
/** Holds a burst while the engine is busy. The system grants as much of it as it allows. */
const RECEIVE_BUFFER_BYTES = 4 << 20;
/** A client that vanished without a goodbye would otherwise keep its place for ever. */
const KEEP_ALIVE_MS = 10_000;

export async function listenUdp(
  endpoint: Endpoint,
  receive: (datagram: Buffer) => void,
  complain: Complain,
): Promise<Input> {
  const host = hostOf(endpoint);
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4', receive);
  try {
    const listening = once(socket, 'listening');
    socket.bind(endpoint.port, host);
    await listening;
  } catch (error) {
    socket.close();
    throw listenFault(error, 'UDP', endpoint);
  }
  socket.on('error', (error) => complain('socket', `the socket reported ${error.message}.`));
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // The BSDs refuse a size above their limit, and keep the one that they had.
  }
  return {
    summary: describeListener('UDP', socket.address()),
    port: socket.address().port,
    close: () => socket.close(),
  };
}

export async function listenTcp(
  endpoint: Endpoint,
  accept: (client: Socket) => void,
  complain: Complain,
): Promise<Input> {
  const clients = new Set<Socket>();
  const server = createServer({ keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS }, (client) => {
    clients.add(client);
    client.on('close', () => clients.delete(client));
    // A sender that quits abruptly resets its connection, which is no news.
    client.on('error', () => client.destroy());
    accept(client);
  });
  server.maxConnections = MAX_TCP_CLIENTS;
  server.on('drop', () => complain('clients', `refused a client: ${MAX_TCP_CLIENTS} are connected already.`));
  try {
    await once(server.listen(endpoint.port, hostOf(endpoint)), 'listening');
  } catch (error) {
    throw listenFault(error, 'TCP', endpoint);
  }
  server.on('error', (error) => complain('socket', `the socket reported ${error.message}.`));
  const close = (): void => {
    server.close();
    for (const client of clients) client.destroy();
  };
  return { summary: describeListener('TCP', server.address() as AddressInfo), close };
}

/** The address to bind. */
export function hostOf({ host }: Endpoint): string {
  // An empty host would mean every interface, which nobody should get by accident.
  return !host || host === 'localhost' ? LOOPBACK : host;
}

export function isLoopback(address: string): boolean {
  return address === '::1' || address.startsWith('127.');
}

export function describeListener(transport: string, { address, port }: AddressInfo): string {
  const where = `listening on ${transport} ${isIPv6(address) ? `[${address}]` : address}:${port}`;
  return isLoopback(address)
    ? `${where} (loopback only; --host 0.0.0.0 lets other machines in)`
    : `${where} (open to the network, by --host)`;
}

/** Why a port could not be listened on, and what to do about it. */
export function listenFault(error: unknown, transport: string, endpoint: Endpoint): UserError {
  const port = `${transport} port ${endpoint.port}`;
  const another = `choose another with ${endpoint.flag}`;
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new UserError(`${port} is already in use. Close the program that has it, or ${another}.`);
    case 'EACCES':
      return new UserError(`${port} needs privileges, as ports below 1024 do; ${another}.`);
    case 'EADDRNOTAVAIL':
    case 'EAFNOSUPPORT':
    case 'EAI_AGAIN':
    case 'EINVAL':
    case 'ENOTFOUND':
      return new UserError(
        `${endpoint.hostFlag ?? '--host'} ${hostOf(endpoint)} is not an address of this machine. Give one that is, or 0.0.0.0 for all.`,
      );
    default:
      return new UserError(`Can't listen on ${port}: ${messageOf(error)}`);
  }
}
