import type { EventEmitter } from 'node:events';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../../errors.ts';
import type { Complain } from '../complaints.ts';
import { machineName } from '../origin.ts';

/** Not the machine's own name: its system answers for that, and would see a rival. */
export const advertisedHost = (): string =>
  `glisten-${machineName().replace(/\W+/g, '-').slice(0, 40)}.local`;

/** Announces the server by multicast DNS, until the function returned is called. */
export async function advertise(
  { address, port, family }: AddressInfo,
  complain: Complain,
): Promise<() => void> {
  const { Bonjour } = await import('bonjour-service');
  const failed = (error: unknown): void =>
    complain('mdns', `can't be announced (${messageOf(error)}). Give the client this machine's address.`);
  const network = family === 'IPv4' && address !== '0.0.0.0' ? { interface: address, bind: '0.0.0.0' } : {};
  const bonjour = new Bonjour(network as object, failed);
  // The package has no other way to hear that its port can't be had.
  (Reflect.get(bonjour, 'server').mdns as EventEmitter).on('error', failed);
  const name = `Glisten on ${machineName().slice(0, 40)} ${port}`;
  bonjour.publish({
    name,
    type: 'oscjson',
    port,
    host: advertisedHost(),
    probe: false,
    disableIPv6: family === 'IPv4',
  });
  return () => bonjour.unpublishAll(() => bonjour.destroy());
}
