import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { checkOrigin } from '../control/origin.ts';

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

  function hasToken(url: URL): boolean {
    const given = Buffer.from(url.searchParams.get('token') ?? '');
    return given.length === token.length && timingSafeEqual(given, Buffer.from(token));
  }

  function admit(request: IncomingMessage): URL | string {
    const url = checkOrigin(request, listenHost);
    if (typeof url === 'string') return url;
    if (!hasToken(url)) return 'Open the whole address that Glisten printed. It is new at each start.';
    return url;
  }

  return { token, admit };
}
