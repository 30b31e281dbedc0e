import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { hostname } from 'node:os';

export interface Access {
  token: string;
  /** The request's address if it may come in; otherwise why not, for whoever sent it. */
  admit(request: IncomingMessage): URL | string;
}

/**
 * Any web page that the performer opens can send requests to this machine. The token keeps those out,
 * and the Host and Origin checks keep out DNS rebinding and other sites even if the token has leaked.
 */
export function createAccess(listenHost: string): Access {
  const token = randomBytes(16).toString('hex');
  const machine = hostname().replace(/\.local$/i, '');
  const names = ['localhost', '127.0.0.1', '::1', listenHost, machine, `${machine}.local`];
  const ownNames = new Set(names.map((name) => name.toLowerCase()));

  function isOwn(url: URL, request: IncomingMessage): boolean {
    const name = url.hostname.replace(/^\[|\]$/g, '');
    return ownNames.has(name) || name === request.socket.localAddress?.replace(/^::ffff:/, '');
  }

  function hasToken(url: URL): boolean {
    const given = Buffer.from(url.searchParams.get('token') ?? '');
    return given.length === token.length && timingSafeEqual(given, Buffer.from(token));
  }

  function admit(request: IncomingMessage): URL | string {
    const url = addressOf(request);
    if (!url || !isOwn(url, request)) return 'This is not the name of the machine that runs Glisten.';
    const { origin } = request.headers;
    if (origin !== undefined && origin !== url.origin) return 'Other sites may not use this panel.';
    if (!hasToken(url)) return 'Open the whole address that Glisten printed. It is new at each start.';
    return url;
  }

  return { token, admit };
}

function addressOf({ headers: { host = '' }, url = '' }: IncomingMessage): URL | undefined {
  const address = `http://${host}${url}`;
  const plain = /^[\w.:[\]-]+$/.test(host) && url.startsWith('/');
  return plain && URL.canParse(address) ? new URL(address) : undefined;
}
