import type { Gateway } from './network.ts';
import type { Announcement, NodeId, PeerEndpoint } from './packets.ts';

/** One way to ping a peer. It has one for each network that we share. */
export interface PeerRoute {
  gateway: Gateway;
  to: PeerEndpoint;
}

interface Peer {
  said: Announcement;
  routes: Map<Gateway, { to: PeerEndpoint; expires: number }>;
  expires: number;
}

const MAX_PEERS = 256;

/** The nodes that have been heard lately, of any session. Times are microseconds on our own clock. */
export class Peers {
  private readonly peers = new Map<NodeId, Peer>();

  hear(said: Announcement, from: PeerEndpoint, gateway: Gateway, now: number): void {
    const known = this.peers.get(said.node);
    if (!known && this.peers.size >= MAX_PEERS) return;
    const expires = now + said.ttl * 1e6;
    const routes: Peer['routes'] = known?.routes ?? new Map();
    // Pings go back to the sender, whatever address it names.
    if (said.endpoint)
      routes.set(gateway, { to: { address: from.address, port: said.endpoint.port }, expires });
    this.peers.set(said.node, { said, routes, expires });
  }

  remove(node: NodeId): void {
    this.peers.delete(node);
  }

  expire(now: number): void {
    for (const [node, { expires, routes }] of this.peers) {
      if (expires < now) this.peers.delete(node);
      for (const [gateway, route] of routes) if (route.expires < now) routes.delete(gateway);
    }
  }

  sessions(): Set<NodeId> {
    return new Set([...this.peers.values()].map(({ said }) => said.session));
  }

  /** What the members of a session last said. The founder comes first, as its clock is the session's. */
  members(session: NodeId): Announcement[] {
    return [...this.peers.values()]
      .map(({ said }) => said)
      .filter((said) => said.session === session)
      .sort((a, b) => Number(b.node === session) - Number(a.node === session) || (a.node < b.node ? -1 : 1));
  }

  routes(session: NodeId): PeerRoute[] {
    return this.members(session).flatMap(({ node }) =>
      [...(this.peers.get(node)?.routes ?? [])].map(([gateway, { to }]) => ({ gateway, to })),
    );
  }
}
