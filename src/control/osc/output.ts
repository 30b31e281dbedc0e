import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { HIT_NAMES, LEVEL_NAMES } from '../../audio/analysis/names.ts';
import { messageOf } from '../../errors.ts';
import { BEATS_PER_BAR } from '../../protocol/tempo.ts';
import { type ControlHost, FEEDBACK_MS, type Input, type InputContext, type TreeLeaf } from '../input.ts';
import { encodeOsc, type OscValue, oscAddress } from './encode.ts';

const HITS = [...HIT_NAMES, 'drop'];
const LEVELS = [...LEVEL_NAMES, 'breakdown'];
/** A hit only falls between two onsets, so a rise is a new one. */
const RISE = 0.02;
/** A tablet that is sent a large show all at once drops most of it. */
const MAX_BURST = 128;
const LOOKUP_RETRY_MS = 5000;

type Send = (address: string, values: OscValue[]) => void;

/** Sends each beat and each hit in the frame that shows it. */
function beatSender(send: Send): (meters: Record<string, number[]>) => void {
  let before: Record<string, number[]> = {};
  return (meters) => {
    const [beat, bar, bpm] = ['beat', 'bar', 'bpm'].map((name) => meters[name]?.[0]);
    if (beat !== undefined && Math.floor(beat) !== Math.floor(before.beat?.[0] ?? beat)) {
      const inBar = Math.round((bar ?? 0) * BEATS_PER_BAR - (beat % 1)) % BEATS_PER_BAR;
      send(oscAddress('beat'), [inBar + 1, bpm ?? 0]);
    }
    for (const name of HITS) {
      const value = meters[name]?.[0] ?? 0;
      if (value > (before[name]?.[0] ?? 0) + RISE) send(oscAddress(name), [1]);
    }
    before = meters;
  };
}

/** Sends what differs from the last time that it was called. */
function changeSender(show: ControlHost, send: Send): (meters: Record<string, number[]>) => void {
  const sent = new Map<string, string>();
  let done: TreeLeaf[] | undefined;
  return (meters) => {
    let room = MAX_BURST;
    const offer = (address: string, values: OscValue[], isKnown = false): void => {
      const text = values.join();
      if (sent.get(address) === text || room-- <= 0) return;
      sent.set(address, text);
      if (!isKnown) send(address, values);
    };
    for (const name of LEVELS) if (meters[name]) offer(oscAddress(name), meters[name]);
    const bound = show
      .feedback()
      .flatMap((item) => (item.source.kind === 'osc' ? [[item.source.address, item] as const] : []));
    for (const [address, { positions, isInHand }] of new Map(bound)) offer(address, positions, isInHand);
    const tree = show.tree();
    if (tree === done) return;
    // Faders and Pd want numbers, and not T and F.
    for (const { address, value } of tree)
      if (value)
        offer(
          oscAddress(address),
          value.map((atom) => (typeof atom === 'boolean' ? Number(atom) : atom)),
        );
    if (room >= 0) done = tree;
  };
}

/** The show does not wait for the name to be found, nor stop if it never is. */
export function openOscOut(
  { host, port }: { host: string; port: number },
  { show, complain }: InputContext,
): Input | undefined {
  if (!show) return undefined;
  let timer: NodeJS.Timeout | undefined;
  let stop: (() => void) | undefined;
  let isClosed = false;

  function begin(control: ControlHost, ip: string, family: number): void {
    const socket = createSocket(family === 6 ? 'udp6' : 'udp4').unref();
    const failed = (error: Error | null): void => {
      if (error) complain('send', `can't send to ${host}:${port} (${messageOf(error)}). Check the network.`);
    };
    socket.on('error', failed);
    // Left to itself, the socket would listen on every interface.
    socket.bind(
      0,
      family === 6 ? (ip === '::1' ? ip : '::') : ip.startsWith('127.') ? '127.0.0.1' : '0.0.0.0',
      () => socket.setBroadcast(family === 4),
    );
    const send: Send = (address, values) => socket.send(encodeOsc(address, values), port, ip, failed);
    const [sendBeats, sendChanges] = [beatSender(send), changeSender(control, send)];
    let latest = {};
    control.onMeters = (meters) => {
      latest = meters;
      sendBeats(meters);
    };
    timer = setInterval(() => sendChanges(latest), FEEDBACK_MS);
    stop = () => {
      control.onMeters = undefined;
      socket.close();
    };
  }

  const find = (): Promise<void> =>
    lookup(host, { verbatim: false }).then(
      ({ address, family }) => (isClosed ? undefined : begin(show, address, family)),
      () => {
        if (isClosed) return;
        complain(
          'host',
          `there is no machine called ${JSON.stringify(host)} yet. Check the name, or give its IP address.`,
        );
        timer = setTimeout(find, LOOKUP_RETRY_MS);
      },
    );
  void find();
  return {
    summary: `sending to UDP ${host}:${port}`,
    close() {
      isClosed = true;
      clearInterval(timer);
      stop?.();
    },
  };
}
