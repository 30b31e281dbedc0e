// Speaks the protocol of Ableton Link. This is not Ableton's library, and has none of its code.
import { randomBytes } from 'node:crypto';
import type { Say } from '../../errors.ts';
import { ClockMeasurement } from './measurement.ts';
import { type Gateway, type LinkNetwork, openNetwork } from './network.ts';
import {
  type Announcement,
  decodePacket,
  encodePacket,
  type LinkTimeline,
  MICROS_PER_MINUTE,
  type NodeId,
  type PeerEndpoint,
} from './packets.ts';
import { Peers } from './peers.ts';
import { beatAt, newest, withTempo } from './timeline.ts';

export interface LinkState {
  bpm: number;
  /** At this moment. `beat mod 4` is the bar phase. It jumps on joining a session, and may be negative. */
  beat: number;
  /** The other programs in the session. */
  peers: number;
}

export interface LinkOptions {
  /** Seconds on a clock that never jumps or stops. */
  now(): number;
  /** Between two calls, the beat runs on at the tempo. */
  onChange(state: LinkState): void;
  warn: Say;
}

export interface Link {
  /** Sets the whole session's tempo, within 20 to 999. With `beat`, its bar phase becomes that beat's too. */
  setTempo(bpm: number, beat?: number): void;
  close(): Promise<void>;
}

const ALIVE_MS = 250;
const QUICKEST_ALIVE_MS = 50;
const TTL_SECONDS = 5;
/** Two crystals may differ by 100 ppm, which is 0.2 ms in this time. */
const REMEASURE_MICROS = 2e6;
const FAILURES_WARNED = 5;
/** The older session wins. Closer than this, the one with the lower id does. */
const SAME_AGE_MICROS = 500_000;
/** A session whose clock is held here loses to any other, even a new one. */
const YOUNGEST_MICROS = -2 * SAME_AGE_MICROS;
/** A smaller correction of the clock is not worth an event. */
const REPORTED_MICROS = 200;

const newId = (): NodeId => randomBytes(8).toString('hex');

class LinkNode implements Link {
  private readonly options: LinkOptions;
  private readonly network: LinkNetwork;
  private readonly peers = new Peers();
  private readonly ticker = setInterval(() => this.tick(), ALIVE_MS);
  private node: NodeId = newId();
  private session: NodeId = this.node;
  /** The session's clock less our own, in microseconds. */
  private offset: number;
  private timeline: LinkTimeline = {
    microsPerBeat: MICROS_PER_MINUTE / 120,
    originMicrobeats: 0,
    originTime: 0,
  };
  /** Whether our tempo was asked for. One that was not must never be forced on a band that we meet. */
  private hasOwnTempo = false;
  private lastHeard = Number.NEGATIVE_INFINITY;
  private measuring?: { session: NodeId; measurement: ClockMeasurement };
  private readonly measured = new Map<NodeId, { due: number; failures: number }>();
  private reported?: { timeline: LinkTimeline; offset: number; peers: number };
  /** Runs for a moment after each `alive`. */
  private pause?: { timer: NodeJS.Timeout; hasNews: boolean };
  private isClosed = false;

  constructor(options: LinkOptions, open: typeof openNetwork) {
    this.options = options;
    this.offset = -this.now();
    this.holdClock(YOUNGEST_MICROS);
    this.network = open((bytes, from, gateway) => this.receive(bytes, from, gateway), options.warn);
  }

  setTempo(bpm: number, beat?: number): void {
    if (this.isClosed || !Number.isFinite(bpm + (beat ?? 0))) return;
    // From here on the session ages, and a program that starts later takes our tempo.
    if (!this.hasOwnTempo) this.holdClock(0);
    this.hasOwnTempo = true;
    const timeline = withTempo(this.timeline, this.now() + this.offset, bpm, beat);
    if (this.reported && beat === undefined && timeline.microsPerBeat === this.timeline.microsPerBeat) return;
    this.timeline = timeline;
    this.announce();
    this.report();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.ticker);
    clearTimeout(this.pause?.timer);
    this.measuring?.measurement.cancel();
    this.sayBye();
    await this.network.close();
  }

  private now(): number {
    return this.options.now() * 1e6;
  }

  private tick(): void {
    this.peers.expire(this.now());
    this.review();
    if (!this.hasOwnTempo) this.holdClock(YOUNGEST_MICROS);
    this.announce();
  }

  private receive(bytes: Buffer, from: PeerEndpoint, gateway: Gateway): void {
    const packet = this.isClosed ? undefined : decodePacket(bytes);
    if (!packet || ('node' in packet && packet.node === this.node)) return;
    if (packet.type === 'pong') {
      const { session, measurement } = this.measuring ?? {};
      if (packet.session === session) measurement?.receive(packet.echo, packet.sessionTime);
      return;
    }
    if (packet.type === 'bye') {
      this.peers.remove(packet.node);
      this.review();
      return;
    }
    this.lastHeard = this.now();
    if (packet.type === 'ping') {
      const sessionTime = this.now() + this.offset;
      gateway.send(
        encodePacket({ type: 'pong', session: this.session, sessionTime, echo: packet.payload }),
        from,
      );
      return;
    }
    if (packet.type === 'alive') gateway.send(this.announcement('response', gateway), from);
    this.peers.hear(packet, from, gateway, this.now());
    if (packet.session === this.session) this.timeline = newest(this.timeline, packet.timeline);
    this.review();
  }

  /** Acts on what is now known of the peers. */
  private review(): void {
    const sessions = this.peers.sessions();
    if (this.reported?.peers && !sessions.has(this.session)) this.startAlone();
    this.report();
    for (const session of this.measured.keys()) if (!sessions.has(session)) this.measured.delete(session);
    const dueOf = (session: NodeId): number => this.measured.get(session)?.due ?? -Number.MAX_VALUE;
    // The founder's clock is the session's, so it has nobody to measure.
    const due = [...sessions].filter((session) => session !== this.node && dueOf(session) <= this.now());
    for (const session of due.sort((a, b) => dueOf(a) - dueOf(b))) if (!this.measuring) this.measure(session);
  }

  private measure(session: NodeId): void {
    const routes = this.peers.routes(session);
    const failures = this.measured.get(session)?.failures ?? 0;
    const route = routes[failures % routes.length];
    if (!route) return;
    const onEnd = (offset: number | undefined): void => {
      this.measuring = undefined;
      if (offset === undefined) {
        this.measured.set(session, { due: this.now(), failures: failures + 1 });
        if (failures + 1 !== FAILURES_WARNED) return;
        this.options.warn(
          `The Link peer at ${route.to.address} does not answer. Let UDP through both firewalls.`,
        );
      } else {
        this.measured.set(session, { due: this.now() + REMEASURE_MICROS, failures: 0 });
        this.compare(session, offset);
      }
    };
    const ping = (payload: Buffer): void =>
      route.gateway.send(encodePacket({ type: 'ping', payload }), route.to);
    this.measuring = { session, measurement: new ClockMeasurement(() => this.now(), ping, onEnd) };
  }

  /** Takes a new measurement of our own session's clock, or joins another session if it wins. */
  private compare(session: NodeId, offset: number): void {
    if (session !== this.session) {
      const lead = offset - this.offset;
      const wins = Math.abs(lead) > SAME_AGE_MICROS ? lead > 0 : session < this.session;
      const timelines = this.peers.members(session).map(({ timeline }) => timeline);
      if (!wins || timelines.length === 0) return;
      this.session = session;
      this.timeline = timelines.reduce(newest);
      this.announce();
    }
    this.offset = offset;
    this.report();
  }

  /** The beat runs on when the last peer has gone, but in a new session: they may change while away. */
  private startAlone(): void {
    this.sayBye();
    this.node = newId();
    this.session = this.node;
    this.hasOwnTempo = false;
    this.lastHeard = Number.NEGATIVE_INFINITY;
    this.holdClock(YOUNGEST_MICROS);
  }

  /** Sets our session's clock, and leaves the beat as it is. Not once a peer may have measured it. */
  private holdClock(time: number): void {
    if (this.session !== this.node || this.now() - this.lastHeard < TTL_SECONDS * 1e6) return;
    const shift = Math.round(time - (this.now() + this.offset));
    this.offset += shift;
    this.timeline = { ...this.timeline, originTime: this.timeline.originTime + shift };
  }

  private announcement(type: Announcement['type'], { endpoint }: Gateway): Buffer {
    const { node, session, timeline } = this;
    return encodePacket({ type, node, ttl: TTL_SECONDS, session, timeline, endpoint });
  }

  private announce(): void {
    if (this.pause) {
      this.pause.hasNews = true;
      return;
    }
    for (const gateway of this.network.gateways()) gateway.send(this.announcement('alive', gateway));
    const resume = (): void => {
      const hasNews = this.pause?.hasNews;
      this.pause = undefined;
      if (hasNews) this.announce();
    };
    this.pause = { timer: setTimeout(resume, QUICKEST_ALIVE_MS), hasNews: false };
  }

  private sayBye(): void {
    for (const gateway of this.network.gateways())
      gateway.send(encodePacket({ type: 'bye', node: this.node }));
  }

  /** Nothing is reported until there is a peer or a tempo of our own. */
  private report(): void {
    const { timeline, offset, reported } = this;
    const now = this.now();
    const peers = this.peers.members(this.session).length;
    const beat = beatAt(timeline, now + offset);
    const isSame = reported
      ? reported.peers === peers &&
        reported.timeline.microsPerBeat === timeline.microsPerBeat &&
        Math.abs(beat - beatAt(reported.timeline, now + reported.offset)) * timeline.microsPerBeat <
          REPORTED_MICROS
      : peers === 0 && !this.hasOwnTempo;
    if (isSame) return;
    this.reported = { timeline, offset, peers };
    this.options.onChange({ bpm: MICROS_PER_MINUTE / timeline.microsPerBeat, beat, peers });
  }
}

/** Joins the Link session on the network. It multicasts on every interface until it is closed. */
export function openLink(options: LinkOptions, open: typeof openNetwork = openNetwork): Link {
  return new LinkNode(options, open);
}
