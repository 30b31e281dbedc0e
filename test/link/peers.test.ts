import { expect, test } from 'vitest';
import { gapsMs, Namespace, phaseGapMs, seconds, startNode, startPd } from './rig.ts';

const holds = (peer: { state(): unknown }, bpm: number, peers: number) =>
  expect.poll(peer.state).toMatchObject({ bpm: expect.closeTo(bpm, 2), peers });

/** Loosely, as the machine may be busy. bench/link.ts has the figure. */
const inPhase = (pd: Awaited<ReturnType<typeof startPd>>, node: Awaited<ReturnType<typeof startNode>>) =>
  expect.poll(() => Math.max(...gapsMs(pd.readings.slice(-5), node.beatAt).map(Math.abs))).toBeLessThan(25);

test("it joins Pd's session, and tempo and phase go both ways", async () => {
  const machine = await Namespace.create();
  // It is the older of the two, but has no tempo to offer.
  const node = await startNode(machine);
  const pd = await startPd(machine, 97);
  await holds(node, 97, 1);
  await holds(pd, 97, 1);
  await inPhase(pd, node);

  await pd.setTempo(133);
  await holds(node, 133, 1);
  await inPhase(pd, node);

  const asked = node.beatAt(seconds()) + 2;
  node.setTempo(80, asked);
  await holds(pd, 80, 1);
  await holds(node, 80, 1);
  // The phase was asked to move by 1500 ms, and runs on until it is reported.
  const { beat } = node.changes.find(({ bpm }) => bpm === 80);
  expect(Math.abs(phaseGapMs(beat, asked, 80))).toBeLessThan(300);
  await inPhase(pd, node);

  expect(await node.process.stop()).toMatchObject({ code: 0, stderr: 'open\n' });
  await holds(pd, 80, 0);
});

test('Pd joins a session that it founded, through lost packets', async () => {
  const machine = await Namespace.create();
  const node = await startNode(machine, { loss: 0.1 });
  node.setTempo(88);
  await holds(node, 88, 0);
  await node.process.until(() => seconds() - node.state().at > 1, { what: 'its session to be the older' });
  const pd = await startPd(machine, 150);
  await holds(pd, 88, 1);
  await holds(node, 88, 1);
  await inPhase(pd, node);
});

test('peers are met on interfaces that come and go', async () => {
  const machine = await Namespace.create();
  const [left, right] = [await Namespace.create(machine), await Namespace.create(machine)];
  const node = await startNode(machine);
  const first = await startPd(left, 101);
  await machine.plug(left, 1);
  await holds(node, 101, 1);

  // The two have no cable between them, so all that they share passes through our node.
  await machine.plug(right, 2);
  const second = await startPd(right, 160);
  await holds(node, 101, 2);
  await second.setTempo(111);
  await holds(first, 111, 1);

  await machine.unplug(1);
  await holds(node, 111, 1);
  await machine.plug(left, 1);
  await holds(node, 111, 2);
  await inPhase(first, node);
});

test('a port that is taken is named, and used once it is free', async () => {
  const machine = await Namespace.create();
  const hold = `require('node:dgram').createSocket('udp4').bind(20808, () => console.error('bound'))`;
  const holder = machine.start(process.execPath, ['-e', hold]);
  await holder.waitForLine('bound');
  const node = await startNode(machine);
  await node.process.waitForLine(/Link cannot use lo .*EADDRINUSE.*port 20808/);
  await holder.stop();
  await startPd(machine, 97);
  await holds(node, 97, 1);
});
