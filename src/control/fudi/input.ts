import type { Socket } from 'node:net';
import { quote } from '../complaints.ts';
import type { Input, InputContext } from '../input.ts';
import { MAX_FUDI_LENGTH } from '../limits.ts';
import { listenTcp, listenUdp } from '../sockets.ts';
import { decodeFudi } from './decode.ts';
import { FudiSplitter } from './splitter.ts';

const OSC_PACKET = /^(\/|#bundle)[^\0]*\0/;
const HTTP_REQUEST = /^(GET|HEAD|OPTIONS|POST) \//;

export function openFudi(
  { port, tcp }: { port: number; tcp: boolean },
  context: InputContext,
): Promise<Input> {
  const endpoint = { host: context.host, port, flag: '--port' };
  return tcp
    ? listenTcp(endpoint, (client) => serveClient(client, context), context.complain)
    : listenUdp(endpoint, (datagram) => readDatagram(datagram.toString(), context), context.complain);
}

function readDatagram(text: string, context: InputContext): void {
  if (OSC_PACKET.test(text)) {
    context.complain('osc', 'ignored an OSC packet. Send OSC to the port given with --osc.');
    return;
  }
  const splitter = createSplitter(context);
  context.sink(decodeFudi([...splitter.push(text), ...splitter.flush()], context.complain));
}

function serveClient(client: Socket, context: InputContext): void {
  const { sink, complain } = context;
  const splitter = createSplitter(context);
  let opening = true;
  client.setEncoding('utf8');
  client.on('data', (text: string) => {
    // Any web page can make a browser post to a loopback port, with commands in the body.
    if (opening && HTTP_REQUEST.test(text)) {
      complain('http', 'turned away a web request. This port takes FUDI; --panel serves a page.');
      client.destroy();
      return;
    }
    opening = false;
    sink(decodeFudi(splitter.push(text), complain));
  });
  client.on('end', () => {
    const [words] = splitter.flush();
    if (!words) return;
    complain('unfinished', `dropped ${quote(words.join(' '))}: its sender left before the closing ";".`);
  });
}

function createSplitter({ complain }: InputContext): FudiSplitter {
  return new FudiSplitter(() =>
    complain('length', `ignored a message of over ${MAX_FUDI_LENGTH} characters. End each one with ";".`),
  );
}
