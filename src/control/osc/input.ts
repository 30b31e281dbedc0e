import type { Input, InputContext } from '../input.ts';
import { listenUdp } from '../sockets.ts';
import { decodeOsc } from './decode.ts';
import { readPacket } from './packet.ts';
import { Schedule } from './schedule.ts';

export async function openOsc(port: number, { host, sink, complain }: InputContext): Promise<Input> {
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
  const listener = await listenUdp({ host, port, flag: '--osc' }, receive, complain);
  const close = (): void => {
    listener.close();
    schedule.close();
  };
  return { summary: listener.summary, close };
}
