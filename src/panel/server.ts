import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { hostOf, listenFault } from '../control/sockets.ts';
import { messageOf, type Say } from '../errors.ts';
import { createAccess } from './access.ts';
import { invitation } from './invitation.ts';
import { pacePreviews } from './previews.ts';
import { type HttpReply, replyTo, sendReply, textReply } from './routes.ts';
import { servePage } from './session.ts';
import type { PanelHost } from './types.ts';

const DEFAULT_PORT = 8666;
const MAX_PAGES = 32;
const MAX_MESSAGE_BYTES = 64 << 10;
/** The ports above 1023 that the Fetch standard bars, which lie temptingly near Pd's 6666. */
const BARRED_PORTS = new Set([
  1719, 1720, 1723, 2049, 3659, 4045, 4190, 5060, 5061, 6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697,
  10080,
]);

/** Serves the operator's page and prints its address. Port 0 takes any free port. */
export async function openPanel(
  { host, hostFlag, port = DEFAULT_PORT }: { host?: string; hostFlag?: string; port?: number },
  show: PanelHost,
  say: { info: Say; warn: Say },
): Promise<{ close(): void }> {
  const endpoint = { host, hostFlag, port, flag: '--panel-port' };
  const access = createAccess(hostOf(endpoint));
  const nextPreview = pacePreviews(show);
  const pages = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });

  async function answer(request: IncomingMessage): Promise<HttpReply> {
    const url = access.admit(request);
    if (typeof url === 'string') return textReply(403, url);
    if (request.method !== 'GET' && request.method !== 'HEAD') return textReply(405, 'Use GET.');
    return replyTo(url, access.token, show).catch((error) => textReply(500, messageOf(error)));
  }

  // Keep-alive probes free the place of a phone that left the network without a word.
  const server = createServer({ keepAlive: true, keepAliveInitialDelay: 10_000 });
  server.on('request', async (request, response) => sendReply(response, await answer(request)));
  server.on('upgrade', (request, socket, head) => {
    const admitted = typeof access.admit(request) !== 'string';
    if (admitted && pages.clients.size < MAX_PAGES) {
      pages.handleUpgrade(request, socket, head, (page) => servePage(page, show, nextPreview, say.warn));
      return;
    }
    const status = admitted ? '503 Service Unavailable' : '403 Forbidden';
    socket.on('error', () => socket.destroy());
    socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
  });

  await once(server.listen(port, hostOf(endpoint)), 'listening').catch((error) => {
    throw listenFault(error, 'TCP', endpoint);
  });
  server.on('error', (error) => say.warn(`The panel could not take a connection: ${error.message}.`));
  say.info(invitation(server.address() as AddressInfo, access.token));
  if (BARRED_PORTS.has(port)) say.warn(`Browsers refuse to open port ${port}. Give another --panel-port.`);

  return {
    close(): void {
      for (const page of pages.clients) page.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
