import type { Input, InputContext } from '../input.ts';
import { listenUdp } from '../sockets.ts';
import { decodeOsc } from './decode.ts';
import { readPacket } from './packet.ts';
import { Schedule } from './schedule.ts';

/** Turns packets into events, each at its time. */
export function oscReceiver({ sink, complain }: InputContext): {
  receive(packet: Buffer): void;
  close(): void;
} {
  const schedule = new Schedule(sink, complain);
  const receive = (packet: Buffer): void => {
    const now = Date.now();
    // What was due before this packet came goes first, even if its timer is late.
    const events = schedule.takeDue(now);
    for (const message of readPacket(packet, complain)) {
      const event = decodeOsc(message, complain);
      if (!event) continue;
      if (message.due > now) schedule.add(event, message.due);
      else events.push(event);
    }
    sink(events);
  };
  return { receive, close: () => schedule.close() };
}

export async function openOsc(port: number, context: InputContext): Promise<Input> {
  const receiver = oscReceiver(context);
  const listener = await listenUdp(
    { host: context.host, port, flag: '--osc' },
    receiver.receive,
    context.complain,
  );
  const close = (): void => {
    listener.close();
    receiver.close();
  };
  return { ...listener, close };
}
