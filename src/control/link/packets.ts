// The wire format of Link. All numbers are big-endian, and all times are in microseconds.

/** Eight bytes, in hexadecimal. A session has the id of the node that founded it. */
export type NodeId = string;

/** Which beat falls at which time of the session's clock. */
export interface LinkTimeline {
  microsPerBeat: number;
  originMicrobeats: number;
  originTime: number;
}

export interface PeerEndpoint {
  address: string;
  port: number;
}

/** `alive` goes to the whole network, and `response` answers one. */
export interface Announcement {
  type: 'alive' | 'response';
  node: NodeId;
  /** For how many seconds it holds. */
  ttl: number;
  session: NodeId;
  timeline: LinkTimeline;
  /** Where the node takes pings. */
  endpoint?: PeerEndpoint;
}

export type LinkPacket =
  | Announcement
  | { type: 'bye'; node: NodeId }
  | { type: 'ping'; payload: Buffer }
  /** `echo` is the ping's payload. */
  | { type: 'pong'; session: NodeId; sessionTime: number; echo: Buffer };

export const MIN_BPM = 20;
export const MAX_BPM = 999;
export const MICROS_PER_MINUTE = 60e6;

const DISCOVERY = Buffer.from('_asdp_v\x01', 'latin1');
const MEASUREMENT = Buffer.from('_link_v\x01', 'latin1');
const DISCOVERY_TYPES = [undefined, 'alive', 'response', 'bye'] as const;
const [PING, PONG] = [1, 2];
const DISCOVERY_HEADER = 20;
const MAX_PACKET = 512;
const MAX_PING_PAYLOAD = 32;

function entry(key: string, value: Buffer): Buffer {
  const head = Buffer.alloc(8, key, 'latin1');
  head.writeUInt32BE(value.length, 4);
  return Buffer.concat([head, value]);
}

function integers(...values: number[]): Buffer {
  const bytes = Buffer.alloc(8 * values.length);
  for (const [index, value] of values.entries()) bytes.writeBigInt64BE(BigInt(Math.round(value)), 8 * index);
  return bytes;
}

/** The payload of a ping that is sent at `time` on our own clock. */
export function pingPayload(time: number): Buffer {
  return entry('__ht', integers(time));
}

export function encodePacket(packet: LinkPacket): Buffer {
  if (packet.type === 'ping') return Buffer.concat([MEASUREMENT, Buffer.of(PING), packet.payload]);
  if (packet.type === 'pong') {
    const session = entry('sess', Buffer.from(packet.session, 'hex'));
    const time = entry('__gt', integers(packet.sessionTime));
    return Buffer.concat([MEASUREMENT, Buffer.of(PONG), session, time, packet.echo]);
  }
  const ttl = packet.type === 'bye' ? 0 : packet.ttl;
  const parts: Buffer[] = [
    DISCOVERY,
    Buffer.of(DISCOVERY_TYPES.indexOf(packet.type), ttl, 0, 0),
    Buffer.from(packet.node, 'hex'),
  ];
  if (packet.type !== 'bye') {
    const { timeline, session, endpoint } = packet;
    parts.push(
      entry('tmln', integers(timeline.microsPerBeat, timeline.originMicrobeats, timeline.originTime)),
      entry('sess', Buffer.from(session, 'hex')),
    );
    if (endpoint) {
      const { address, port } = endpoint;
      parts.push(entry('mep4', Buffer.of(...address.split('.').map(Number), port >> 8, port & 255)));
    }
  }
  return Buffer.concat(parts);
}

/** A payload's values by key. Undefined if an entry is cut short. */
function readEntries(payload: Buffer): Map<string, Buffer> | undefined {
  const entries = new Map<string, Buffer>();
  let at = 0;
  while (at + 8 <= payload.length) {
    const end = at + 8 + payload.readUInt32BE(at + 4);
    entries.set(payload.toString('latin1', at, at + 4), payload.subarray(at + 8, end));
    at = end;
  }
  return at === payload.length ? entries : undefined;
}

function readIntegers(value: Buffer | undefined, count: number): number[] {
  if (value?.length !== 8 * count) return [];
  const numbers = Array.from({ length: count }, (_, index) => Number(value.readBigInt64BE(8 * index)));
  return numbers.every(Number.isSafeInteger) ? numbers : [];
}

const readId = (value: Buffer | undefined): NodeId | undefined =>
  value?.length === 8 ? value.toString('hex') : undefined;

function decodeDiscovery(bytes: Buffer): LinkPacket | undefined {
  // Nodes of another group are not meant to meet ours.
  if (bytes.length < DISCOVERY_HEADER || bytes.readUInt16BE(10) !== 0) return undefined;
  const type = DISCOVERY_TYPES[bytes.readUInt8(8)];
  const node = bytes.toString('hex', 12, DISCOVERY_HEADER);
  if (type === 'bye') return { type, node };
  const entries = readEntries(bytes.subarray(DISCOVERY_HEADER));
  const session = readId(entries?.get('sess'));
  const [microsPerBeat = 0, originMicrobeats = 0, originTime = 0] = readIntegers(entries?.get('tmln'), 3);
  const bpm = Math.round(MICROS_PER_MINUTE / microsPerBeat);
  if (!type || !session || !(bpm >= MIN_BPM && bpm <= MAX_BPM)) return undefined;
  const place = entries?.get('mep4');
  const port = place?.length === 6 ? place.readUInt16BE(4) : 0;
  const endpoint = place && port > 0 ? { address: place.subarray(0, 4).join('.'), port } : undefined;
  const timeline = { microsPerBeat, originMicrobeats, originTime };
  return { type, node, ttl: bytes.readUInt8(9), session, timeline, endpoint };
}

function decodeMeasurement(bytes: Buffer): LinkPacket | undefined {
  const payload = bytes.subarray(MEASUREMENT.length + 1);
  if (bytes[8] === PING) return payload.length <= MAX_PING_PAYLOAD ? { type: 'ping', payload } : undefined;
  const entries = bytes[8] === PONG ? readEntries(payload) : undefined;
  const session = readId(entries?.get('sess'));
  const [sessionTime] = readIntegers(entries?.get('__gt'), 1);
  const sent = entries?.get('__ht');
  if (!session || sessionTime === undefined || !sent) return undefined;
  return { type: 'pong', session, sessionTime, echo: entry('__ht', sent) };
}

/** Undefined for anything that is not a whole, usable packet. Unknown keys are passed over. */
export function decodePacket(bytes: Buffer): LinkPacket | undefined {
  if (bytes.length > MAX_PACKET) return undefined;
  const magic = bytes.subarray(0, DISCOVERY.length);
  if (magic.equals(DISCOVERY)) return decodeDiscovery(bytes);
  return magic.equals(MEASUREMENT) ? decodeMeasurement(bytes) : undefined;
}
