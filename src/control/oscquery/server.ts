import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { unescape as unescapePath } from 'node:querystring';
import { type WebSocket, WebSocketServer } from 'ws';
import { type ControlHost, FEEDBACK_MS, type Input, type InputContext, type TreeLeaf } from '../input.ts';
import { MAX_TCP_CLIENTS } from '../limits.ts';
import { checkOrigin } from '../origin.ts';
import { encodeOsc } from '../osc/encode.ts';
import { oscReceiver } from '../osc/input.ts';
import { describeListener, hostOf, isLoopback, listenFault } from '../sockets.ts';
import { advertise, advertisedHost } from './advertise.ts';
import { ATTRIBUTES, changedPath, nodesOf, type QueryNode } from './nodes.ts';

const MAX_MESSAGE_BYTES = 64 << 10;
const MAX_UNSENT_BYTES = 4 << 20;
const MAX_LISTENED = 16384;
const EXTENSIONS = ['ACCESS', 'VALUE', 'RANGE', 'DESCRIPTION', 'LISTEN', 'PATH_CHANGED'];

/** A status, and JSON or a line of text. */
type QueryReply = [status: number, body?: object | string];

function replyTo({ pathname, search }: URL, nodes: Map<string, QueryNode>, hostInfo: object): QueryReply {
  const attribute = search.slice(1).replace(/=$/, '');
  // Some clients ask for it as a path.
  if (attribute === 'HOST_INFO' || pathname === '/HOST_INFO') return [200, hostInfo];
  const node = nodes.get(unescapePath(pathname).replace(/(?<=.)\/$/, ''));
  if (!node) return [404, 'There is no such address.'];
  if (attribute === '') return [200, node];
  const key = ATTRIBUTES.find((known) => known === attribute);
  if (!key) return [400, `Ask for HOST_INFO, or one of ${ATTRIBUTES.join(', ')}.`];
  return key === 'VALUE' && !node.VALUE ? [204] : [200, { [key]: node[key] }];
}

/** The clients on WebSockets, and what each listens to. */
class Listeners {
  private readonly clients = new Map<WebSocket, Set<string>>();
  private seen?: { leaves: TreeLeaf[]; nodes: Map<string, QueryNode> };

  constructor(private readonly show: ControlHost) {}

  get count(): number {
    return this.clients.size;
  }

  /** The tree as it is now. What has changed since it was last looked at is sent. */
  refresh(): Map<string, QueryNode> {
    const [before, leaves] = [this.seen, this.show.tree()];
    if (before?.leaves === leaves) return before.nodes;
    const nodes = nodesOf(leaves);
    this.seen = { leaves, nodes };
    const changed = before && changedPath(before.nodes, nodes);
    for (const [client, paths] of this.clients) {
      if (client.bufferedAmount > MAX_UNSENT_BYTES) client.terminate();
      if (changed) client.send(JSON.stringify({ COMMAND: 'PATH_CHANGED', DATA: changed }));
      for (const path of paths) {
        const { VALUE: value, TYPE: types } = nodes.get(path) ?? {};
        if (value && value.join() !== before?.nodes.get(path)?.VALUE?.join())
          client.send(encodeOsc(path, value, types));
      }
    }
    return nodes;
  }

  serve(client: WebSocket, receive: (packet: Buffer) => void, { complain }: InputContext): void {
    const paths = new Set<string>();
    this.refresh();
    this.clients.set(client, paths);
    client.on('close', () => this.clients.delete(client));
    client.on('error', (error) => complain('client', `closed a connection: ${error.message}.`));
    client.on('message', (data: Buffer, isBinary) => {
      if (isBinary) return receive(data);
      const { COMMAND: command, DATA: path } = parseObject(data.toString());
      if (command === 'LISTEN' && typeof path === 'string') {
        if (paths.size < MAX_LISTENED && path.length < 2048) paths.add(path);
        else complain('listen', `a client may listen to ${MAX_LISTENED} addresses at most.`);
      } else if (command === 'IGNORE' && typeof path === 'string') paths.delete(path);
      else complain('command', 'ignored a text that is neither LISTEN nor IGNORE with an address.');
    });
  }
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

/** Describes the tree over HTTP, and sends its changes over WebSockets. */
export async function openOscQuery(port: number, context: InputContext): Promise<Input | undefined> {
  const { show, host, complain, opened } = context;
  if (!show) return undefined;
  const endpoint = { host, port, flag: '--oscquery' };
  const admit = (request: IncomingMessage): URL | string =>
    checkOrigin(request, hostOf(endpoint), advertisedHost());
  const hostInfo = {
    ...{ NAME: 'Glisten', EXTENSIONS: Object.fromEntries(EXTENSIONS.map((name) => [name, true])) },
    ...{ OSC_PORT: opened.get('OSC')?.port, OSC_TRANSPORT: 'UDP' },
  };
  const listeners = new Listeners(show);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const osc = oscReceiver(context);

  function answer(request: IncomingMessage): QueryReply {
    const url = admit(request);
    if (typeof url === 'string') return [403, url];
    if (request.method !== 'GET' && request.method !== 'HEAD') return [405, 'Use GET.'];
    return replyTo(url, listeners.refresh(), hostInfo);
  }

  const server = createServer({ keepAlive: true, keepAliveInitialDelay: 10_000 }, (request, response) => {
    const [status, body] = answer(request);
    const type = typeof body === 'string' ? 'text/plain' : 'application/json';
    response.writeHead(status, {
      'Content-Type': `${type}; charset=utf-8`,
      'X-Content-Type-Options': 'nosniff',
    });
    response.end(typeof body === 'string' ? `${body}\n` : JSON.stringify(body));
  });
  server.on('upgrade', (request, socket, head) => {
    const isAdmitted = typeof admit(request) !== 'string';
    if (isAdmitted && listeners.count < MAX_TCP_CLIENTS) {
      sockets.handleUpgrade(request, socket, head, (client) => listeners.serve(client, osc.receive, context));
      return;
    }
    const status = isAdmitted ? '503 Service Unavailable' : '403 Forbidden';
    socket.on('error', () => socket.destroy());
    socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
  });
  await once(server.listen(port, hostOf(endpoint)), 'listening').catch((error) => {
    throw listenFault(error, 'TCP', endpoint);
  });
  server.on('error', (error) => complain('socket', `the socket reported ${error.message}.`));

  const address = server.address() as AddressInfo;
  const withdraw = isLoopback(address.address) ? undefined : await advertise(address, complain);
  const timer = setInterval(() => listeners.count > 0 && listeners.refresh(), FEEDBACK_MS);
  return {
    summary: describeListener('TCP', address),
    close() {
      clearInterval(timer);
      withdraw?.();
      osc.close();
      for (const client of sockets.clients) client.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
