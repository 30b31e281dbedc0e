import { type AddressInfo, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { renderUnicodeCompact } from 'uqr';
import { isLoopback } from '../control/sockets.ts';

/** The lines that tell the performer where the panel is. */
export function invitation({ address, port }: AddressInfo, token: string): string {
  const hosts = address === '0.0.0.0' || address === '::' ? [...networkAddresses(), '127.0.0.1'] : [address];
  const urls = hosts.map((host) => `http://${isIPv6(host) ? `[${host}]` : host}:${port}/?token=${token}`);
  const forPhones = urls[hosts.findIndex((host) => !isLoopback(host))];
  const phoneHelp = forPhones
    ? renderUnicodeCompact(forPhones, { border: 2 })
    : 'For a phone, join a network and add --panel-host 0.0.0.0 for a QR code. (--host opens every port.)';
  return [...urls.map((url) => `Panel: ${url}`), phoneHelp].join('\n');
}

/** Home and venue routers hand out 192.168.x.x, so those go before VPNs' and containers' addresses. */
function networkAddresses(): string[] {
  const rank = (address: string): number => (address.startsWith('192.168.') ? 0 : 1);
  return Object.values(networkInterfaces())
    .flatMap((entries) => entries ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address)
    .sort((a, b) => rank(a) - rank(b));
}
