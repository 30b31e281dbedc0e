import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import {
  BAD,
  defer,
  fill,
  GREEN,
  isAlive,
  LOOPBACK,
  RED,
  RGB,
  signal,
  startShow,
  tcpClient,
} from '../support/index.ts';
import { INPUTS, MOVING, runaway } from './support/shaders.ts';
import { lineAfter, waitForChanges } from './support/watching.ts';

const size = { width: 320, height: 240 };
const TRAP = runaway({ condition: 'm0 > 0.5' });

async function replaceStage(show, name = 'SIGKILL') {
  const stage = await show.pidOf('stage');
  signal(stage, name);
  await show.until(() => !isAlive(stage));
  await show.pidOf('stage', stage);
}

test.each(['SIGKILL', 'SIGSEGV', 'SIGSTOP'])(
  'after %s the picture returns with values and time',
  async (name) => {
    // Blue counts the seconds since 1000.
    const shader = fill(
      'vec3(float(frame % 256) / 255.0, m0, (time - 1000.0) / 255.0)',
      'uniform int frame; uniform float m0, time;',
    );
    const show = await startShow({ files: { 'a.glsl': shader }, args: ['a.glsl'] });
    await waitForChanges(show);
    const sent = performance.now();
    show.send('glisten time 1100; m0 0.7;');
    await show.until(() => show.screen.pixel()[2] >= 100);
    const shown = performance.now();

    await replaceStage(show, name);
    await waitForChanges(show);
    const back = performance.now();
    await waitForChanges(show);
    const [, m0, seconds] = show.screen.pixel();
    expect(m0 / 255).toBeCloseTo(0.7, 2);
    expect(seconds).toBeGreaterThanOrEqual(Math.floor(100 + (back - shown) / 1000));
    expect(seconds).toBeLessThanOrEqual(Math.ceil(100 + (performance.now() - sent) / 1000));
  },
);

test('a loop that runs away once m0 passes 0.5 is traded for the last good version', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'], size });
  await waitForChanges(show, 100);
  show.save('a.glsl', TRAP);
  await show.waitForColour(RGB.blue);
  await lineAfter(show, () => show.send('m0 1;'), /a\.glsl/);
  await show.until(() => show.screen.pixel()[1] === 255 && show.screen.pixel()[2] === 0);

  // The fault does not come back, though the file still holds it.
  const stage = await show.pidOf('stage');
  await waitForChanges(show, 60);
  expect(show.pids('stage')).toEqual([stage]);
  show.save('a.glsl', GREEN);
  await show.waitForColour(RGB.green);
});

test('with no good version the guilty layer passes its input through, and the others play on', async () => {
  const swap = fill('texture(prev_layer, uv).grb', INPUTS);
  const show = await startShow({
    files: { 'a.glsl': RED, 'trap.glsl': TRAP, 'c.glsl': swap },
    args: ['a.glsl', 'trap.glsl', 'c.glsl'],
    size,
  });
  await show.waitForColour(RGB.blue);
  await lineAfter(show, () => show.send('m0 1;'), /trap\.glsl/);
  await show.waitForColour(RGB.green);
});

test('when the version before has the same fault, it goes further back', async () => {
  const show = await startShow({
    files: { 'a.glsl': RED, 'b.glsl': TRAP },
    args: ['a.glsl', 'b.glsl'],
    size,
  });
  await show.waitForColour(RGB.blue);
  show.save('b.glsl', runaway({ condition: 'm0 > 0.5', colour: 'vec3(0.0, 1.0, 0.0)' }));
  await show.waitForColour(RGB.green);
  show.send('m0 1;');
  await show.waitForColour(RGB.red);
});

test('a stage that is killed again and again costs no innocent shader its place', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'] });
  for (let round = 0; round < 4; round++) {
    await waitForChanges(show, 30);
    await replaceStage(show);
  }
  await waitForChanges(show);
});

test('a save made while the stage is hung shows on the new one', async () => {
  const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'] });
  await show.waitForColour(RGB.red);
  signal(await show.pidOf('stage'), 'SIGSTOP');
  show.save('a.glsl', GREEN);
  await show.waitForColour(RGB.green);
});

test('the UDP port stays bound while shaders fail and the renderer restarts', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'] });
  await waitForChanges(show);
  // A connected socket hears of every datagram that finds the port closed.
  const refusals = [];
  const socket = createSocket('udp4').on('error', (error) => refusals.push(error.code));
  socket.connect(show.port, LOOPBACK);
  await once(socket, 'connect');
  let value = 0;
  const sender = setInterval(() => socket.send(`m0 ${value};`), 2);
  defer(() => socket.close());
  defer(() => clearInterval(sender));

  await lineAfter(show, () => show.save('a.glsl', BAD), /^a\.glsl:4:/);
  await replaceStage(show);
  value = 0.4;
  await show.until(() => show.screen.pixel()[1] === 102);
  expect(refusals).toEqual([]);
});

test('a TCP connection outlasts the renderer', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['--tcp', 'a.glsl'] });
  await waitForChanges(show);
  const client = await tcpClient(show.port);
  client.write('m0 0.');
  await replaceStage(show);
  client.write('4;\n');
  await show.until(() => show.screen.pixel()[1] === 102);
});
