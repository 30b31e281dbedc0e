import type { IncomingMessage } from 'node:http';
import { hostname } from 'node:os';

export const machineName = (): string => hostname().replace(/\.local$/i, '');

function addressOf({ headers: { host = '' }, url = '' }: IncomingMessage): URL | undefined {
  const address = `http://${host}${url}`;
  const plain = /^[\w.:[\]-]+$/.test(host) && url.startsWith('/');
  return plain && URL.canParse(address) ? new URL(address) : undefined;
}

/**
 * Any web page that the performer opens can send requests to this machine. The Host and Origin checks keep out
 * DNS rebinding and other sites. It gives the request's address, or else why not, for whoever sent it.
 */
export function checkOrigin(request: IncomingMessage, ...moreNames: string[]): URL | string {
  const machine = machineName();
  const local = request.socket.localAddress?.replace(/^::ffff:/, '');
  const names = ['localhost', '127.0.0.1', '::1', machine, `${machine}.local`, local, ...moreNames];
  const url = addressOf(request);
  const name = url?.hostname.replace(/^\[|\]$/g, '');
  if (!url || !names.some((own) => own?.toLowerCase() === name))
    return 'This is not the name of the machine that runs Glisten.';
  const { origin } = request.headers;
  return origin === undefined || origin === url.origin ? url : 'Other sites may not use Glisten.';
}
