import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { BlockList } from 'node:net';
import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import { messageOf, type Say } from '../../errors.ts';
import type { PeerEndpoint } from './packets.ts';

/** One network interface, as a node uses it. */
export interface Gateway {
  /** Where others reach us on it. */
  readonly endpoint: PeerEndpoint;
  /** To one node, or else to all. What can't be sent is lost, like any datagram. */
  send(bytes: Buffer, to?: PeerEndpoint): void;
}

export interface LinkNetwork {
  gateways(): Gateway[];
  /** Waits for what has been sent. */
  close(): Promise<void>;
}

export type Receive = (bytes: Buffer, from: PeerEndpoint, gateway: Gateway) => void;

const GROUP: PeerEndpoint = { address: '224.76.78.75', port: 20808 };
const SCAN_MS = 2000;

class UdpGateway implements Gateway {
  readonly endpoint: PeerEndpoint;
  /** Why it has to be opened again. */
  fault?: Error;
  isOpen = false;
  private readonly listener: Socket = createSocket({ type: 'udp4', reuseAddr: true });
  private readonly sender: Socket = createSocket('udp4');
  private sent: Promise<void> = Promise.resolve();

  constructor({ address, cidr }: NetworkInterfaceInfo, receive: Receive) {
    this.endpoint = { address, port: 0 };
    const subnet = new BlockList();
    subnet.addSubnet(address, Number(cidr?.split('/')[1] ?? 32));
    for (const socket of [this.listener, this.sender]) {
      socket.on('error', (error) => {
        this.fault = error;
      });
      // Each listener hears all interfaces, and anyone at all can send to its port.
      socket.on('message', (bytes, from) => {
        if (this.isOpen && subnet.check(from.address)) receive(bytes, from, this);
      });
    }
    this.open().catch((error) => {
      this.fault = error;
    });
  }

  send(bytes: Buffer, to?: PeerEndpoint): void {
    if (!this.isOpen || to?.port === 0) return;
    const { port, address } = to ?? GROUP;
    this.sent = new Promise((resolve) => {
      this.sender.send(bytes, port, address, (error) => {
        // An adapter that is plugged in again has the old address, and needs new sockets.
        if (error && !to) this.fault = error;
        resolve();
      });
    });
  }

  async close(): Promise<void> {
    this.isOpen = false;
    await this.sent;
    this.listener.close();
    this.sender.close();
  }

  private async open(): Promise<void> {
    const { address } = this.endpoint;
    await Promise.all([
      once(this.listener.bind(GROUP.port), 'listening'),
      once(this.sender.bind(0, address), 'listening'),
    ]);
    this.listener.addMembership(GROUP.address, address);
    this.sender.setMulticastInterface(address);
    this.endpoint.port = this.sender.address().port;
    this.isOpen = true;
  }
}

/** Keeps a gateway on every IPv4 interface, as they come and go. Programs on one machine meet on loopback. */
export function openNetwork(receive: Receive, warn: Say): LinkNetwork {
  const gateways = new Map<string, UdpGateway>();
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };

  function scan(): void {
    const present = new Map<string, NetworkInterfaceInfo>();
    try {
      for (const [name, infos = []] of Object.entries(networkInterfaces())) {
        for (const info of infos) if (info.family === 'IPv4') present.set(`${name} (${info.cidr})`, info);
      }
    } catch (error) {
      warnOnce(`Link cannot list the network interfaces: ${messageOf(error)}. It keeps trying.`);
      return;
    }
    for (const [name, gateway] of gateways) {
      if (present.has(name) && !gateway.fault) continue;
      if (present.has(name) && !gateway.isOpen) {
        const remedy = `It keeps trying. Does another program hold UDP port ${GROUP.port}?`;
        warnOnce(`Link cannot use ${name}: ${messageOf(gateway.fault)}. ${remedy}`);
      }
      gateways.delete(name);
      void gateway.close();
    }
    for (const [name, info] of present)
      if (!gateways.has(name)) gateways.set(name, new UdpGateway(info, receive));
  }

  scan();
  const timer = setInterval(scan, SCAN_MS);
  return {
    gateways: () => [...gateways.values()].filter(({ isOpen }) => isOpen),
    async close() {
      clearInterval(timer);
      const open = [...gateways.values()];
      gateways.clear();
      await Promise.all(open.map((gateway) => gateway.close()));
    },
  };
}
