// Nodes on a simulated network and clock, for what takes minutes or a bad cable. peers.test.ts has real ones.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { type LinkState, openLink } from '../../src/control/link/link.ts';
import type { Gateway, Receive } from '../../src/control/link/network.ts';
import { decodePacket, type LinkPacket } from '../../src/control/link/packets.ts';
import { phaseGapMs } from './rig.ts';

interface Port {
  gateway: Gateway;
  receive: Receive;
  isPlugged: boolean;
}

let ports: Port[];
let seed: number;
let delayMs: () => number;
let isLost: (packet: LinkPacket) => boolean;

function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

beforeEach(() => {
  vi.useFakeTimers();
  [ports, seed, delayMs, isLost] = [[], 1, () => 1, () => false];
});
afterEach(() => vi.useRealTimers());

const pass = (seconds: number) => vi.advanceTimersByTime(seconds * 1000);

/** A node whose clock has its own zero, and runs fast by `ppm`. */
function start({ bpm = 0, ppm = 0 } = {}) {
  const zero = performance.now() / 1000 - 1000 * random();
  const now = () => (performance.now() / 1000 - zero) * (1 + ppm / 1e6);
  const changes: (LinkState & { at: number })[] = [];
  const warnings: string[] = [];
  const sent: LinkPacket[] = [];
  const gateway: Gateway = {
    endpoint: { address: `10.0.0.${ports.length + 1}`, port: 1 },
    send(bytes, to) {
      sent.push(decodePacket(bytes));
      for (const other of ports.filter(({ gateway }) => !to || gateway.endpoint.address === to.address)) {
        if (!port.isPlugged || !other.isPlugged || isLost(sent.at(-1))) continue;
        setTimeout(() => other.receive(bytes, gateway.endpoint, other.gateway), delayMs());
      }
    },
  };
  const port: Port = { gateway, receive: () => {}, isPlugged: true };
  ports.push(port);
  const link = openLink(
    { now, onChange: (state) => changes.push({ ...state, at: now() }), warn: (text) => warnings.push(text) },
    (receive) => {
      port.receive = receive;
      return { gateways: () => [gateway], close: async () => {} };
    },
  );
  if (bpm) link.setTempo(bpm);
  /** As an engine would work it out from the last change. */
  const state = (): LinkState => {
    const { bpm, beat, peers, at } = changes.at(-1);
    return { bpm: Math.round(bpm), beat: beat + ((now() - at) * bpm) / 60, peers };
  };
  return { link, port, changes, warnings, sent, state };
}

type TestNode = ReturnType<typeof start>;
const gap = (a: TestNode, b: TestNode) => Math.abs(phaseGapMs(a.state().beat, b.state().beat, a.state().bpm));

/** A founder at 100, and those who joined it later. */
function band(...others: Parameters<typeof start>[0][]) {
  const founder = start({ bpm: 100 });
  pass(2);
  const joined = others.map(start);
  pass(3);
  return [founder, ...joined];
}

test('alone and with no tempo of its own, it reports nothing', () => {
  const { changes } = start();
  pass(10);
  expect(changes).toEqual([]);
});

test('newcomers take the tempo and phase of the older session, and any of them can change both', () => {
  const nodes = band({ bpm: 140 }, {});
  const [a, b, c] = nodes;
  for (const node of nodes) expect(node.state()).toMatchObject({ bpm: 100, peers: 2 });
  expect(Math.max(gap(a, b), gap(a, c))).toBeLessThan(0.1);

  const before = b.state().beat;
  b.link.setTempo(150);
  pass(1);
  for (const node of nodes)
    expect(node.state()).toMatchObject({ bpm: 150, beat: expect.closeTo(before + 2.5, 3) });

  c.link.setTempo(60, 0);
  pass(1);
  for (const node of nodes) expect(node.state().beat % 4).toBeCloseTo(1, 3);
});

test('nodes that start together end in one session', () => {
  const nodes = [start({ bpm: 90 }), start({ bpm: 110 }), start({ bpm: 130 }), start(), start()];
  pass(3);
  const { bpm } = nodes[0].state();
  expect([90, 110, 130]).toContain(bpm);
  for (const node of nodes) expect(node.state()).toMatchObject({ bpm, peers: 4 });
});

test('a tempo that nobody asked for is not forced on a program that starts later', () => {
  const idle = start();
  pass(600);
  const late = start({ bpm: 174 });
  pass(1);
  for (const node of [idle, late]) expect(node.state()).toMatchObject({ bpm: 174, peers: 1 });
});

test('the beat runs on as peers leave, with a bye or without', async () => {
  const [founder, silent, last] = band({}, {});
  await founder.link.close();
  pass(0.1);
  expect(last.state().peers).toBe(1);
  const before = last.state().beat;
  silent.port.isPlugged = false;
  pass(6);
  expect(last.state()).toEqual({ bpm: 100, beat: expect.closeTo(before + 10, 3), peers: 0 });
});

test('after an outage it follows a band that has moved on', () => {
  const [glisten, a, b] = band({}, {});
  glisten.port.isPlugged = false;
  pass(10);
  a.link.setTempo(128);
  pass(10);
  glisten.port.isPlugged = true;
  pass(1);
  for (const node of [glisten, a, b]) expect(node.state()).toMatchObject({ bpm: 128, peers: 2 });
});

test('the phase holds for ten minutes with drift, jitter and a third of all packets lost', () => {
  isLost = () => random() < 1 / 3;
  delayMs = () => (random() < 0.3 ? 1 + Math.floor(30 * random()) : 1);
  const [a, b] = band({ ppm: 200 });
  const gaps = Array.from({ length: 600 }, () => {
    pass(1);
    return gap(a, b);
  });
  expect(Math.max(...gaps)).toBeLessThan(3);
  expect(b.changes.every(({ peers }) => peers === 1)).toBe(true);
});

test('a steady session causes no events', () => {
  const [, b] = band({});
  b.link.setTempo(100);
  pass(60);
  expect(b.changes).toHaveLength(1);
});

test('a swept tempo is sent 20 times a second at most, and its last value arrives', () => {
  const [a, b] = band({});
  b.sent.length = 0;
  for (let step = 0; step <= 1000; step++) {
    b.link.setTempo(100 + step);
    pass(0.001);
  }
  expect(b.sent.filter(({ type }) => type === 'alive').length).toBeLessThanOrEqual(21);
  b.link.setTempo(Number.NaN);
  pass(0.06);
  expect(a.state().bpm).toBe(999);
});

test('a peer that takes no pings is named once, and joined when it does', () => {
  isLost = ({ type }) => type === 'ping';
  const [, b] = band({});
  pass(20);
  expect(b.warnings).toEqual([expect.stringContaining('10.0.0.1 does not answer')]);
  isLost = () => false;
  pass(2);
  expect(b.state()).toMatchObject({ bpm: 100, peers: 1 });
});

test('closing leaves no timer and sends nothing more', async () => {
  const nodes = band({});
  for (const { link } of nodes) await link.close();
  nodes[0].link.setTempo(90);
  pass(0.01);
  expect(vi.getTimerCount()).toBe(0);
  expect(nodes[0].sent.at(-1).type).toBe('bye');
});
