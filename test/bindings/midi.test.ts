import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { DeviceState, EchoGuard } from '../../src/control/midi/feedback.ts';
import { bundled } from '../../src/paths.ts';
import { devices } from '../control/devices.ts';
import { linesWith } from '../control/support.ts';
import { showOf } from '../document/support.ts';
import { panelUrl } from '../panel/browser.ts';
import { defer, RunningProcess, render, runOk, tempDir } from '../support/index.ts';
import { GAIN_ADDRESS, playShow, showWith } from './support.ts';

async function learn(show, address) {
  const url = await panelUrl(show);
  const page = new WebSocket(`ws://${url.host}/live${url.search}`);
  defer(() => page.terminate());
  await once(page, 'open');
  for (const message of [{ type: 'learn', address }, { type: 'update' }]) page.send(JSON.stringify(message));
  await once(page, 'message');
}

test("with JACK's own programs: a pad is learnt, toggles, and has its light set", async () => {
  const name = `glisten-${randomUUID().slice(0, 8)}`;
  const jack = { JACK_DEFAULT_SERVER: name, JACK_NO_START_SERVER: '1', JACK_NO_AUDIO_RESERVATION: '1' };
  const start = (program, ...args) => new RunningProcess(program, args, { env: jack });
  const server = start('jackd', '-n', name, '-r', '-S', '-d', 'dummy', '-r', '8000', '-p', '256');
  await runOk('jack_wait', ['-w', '-t', '30'], { env: jack });
  const lights = start('stdbuf', '-oL', 'jack_midi_dump', 'pads in');
  const env = {
    ...jack,
    NODE_OPTIONS: `--require ${JSON.stringify(bundled('test/bindings/jack-midi.cjs'))}`,
  };
  const { show, dir, press, sent } = await playShow(showWith(), ['--midi', '--panel-port', '0'], env);
  await learn(show, 'freeze');
  // Note 60, once a second.
  const pads = start('jack_midiseq', 'pads out', '8000', '0', '60', '2000');
  await show.until(() => sent('/glisten/freeze').join().includes('0,1,0'));
  await lights.until(() => /90 3c 7f[\s\S]*90 3c 00/.test(lights.stdout));
  press('w');
  await show.waitForLine('Wrote 1 binding');
  expect(readFileSync(join(dir, 'show.yaml'), 'utf8')).toContain(
    '{from: midi/note/60, to: freeze, device: pads out:out, channel: 1, toggle: true}',
  );
  expect(linesWith(show, 'MIDI: listening to')).toBe(1);
  // JACK frees its shared memory only when it ends in good order.
  for (const each of [show, pads, lights, server]) await each.stop();
});

test('a motor fader follows, is not fought, and gets everything again under its new port number', async () => {
  const [first, second] = ['Desk:Desk MIDI 1 20:0', 'Desk:Desk MIDI 1 28:0'];
  const midi = devices(first, 'synth');
  const files = showWith(
    'from: midi/cc/7, to: master, device: Desk MIDI 1, channel: 2, fine: true, takeover: false',
    'from: midi/note/9, to: blackout, device: Desk MIDI 1, toggle: true, feedback: [3, 21]',
  );
  const { show, send, untilValue } = await playShow(files, ['--midi'], midi.env);
  const untilSent = (port, ...messages) =>
    show.until(() => midi.received(port).join(' ') === messages.join(' '), {
      what: () => midi.received(port).join(' '),
    });
  const opening = [
    [0xb1, 7, 127],
    [0xb1, 39, 127],
    [0x90, 9, 3],
  ];
  await untilSent(first, ...opening);
  midi.send(first, [0xb1, 7, 0]);
  await untilValue('master', 0);
  send('glisten blackout 1;');
  await untilSent(first, ...opening, [0x90, 9, 21]);

  midi.unplug(first);
  await show.waitForLine('unplugged');
  send('glisten master 0.5;');
  await untilValue('master', 0.5);
  midi.plug(second);
  await untilSent(second, [0xb1, 7, 64], [0xb1, 39, 0], [0x90, 9, 21]);
  midi.send(second, [0xb1, 7, 0]);
  await untilValue('master', 0);
  expect(midi.received('synth')).toEqual([]);
});

test.each([1, 50, 400])('feedback that comes back after %i ms dies out', (delay) => {
  const { show, send } = showOf(`version: 1
bindings:
  - { from: midi/note/1, to: blackout, device: thru, toggle: true, feedback: [3, 21] }
  - { from: midi/cc/2, to: master, device: thru, encoder: true }
  - { from: midi/cc/3, to: freeze, device: thru, toggle: true }`);
  const [state, guard] = [new DeviceState('thru'), new EchoGuard()];
  const sent = [];
  send('master 0.1');
  send('freeze 1');
  for (let now = 0; now < 20_000; now++) {
    for (const { bytes } of sent.filter(({ at }) => at + delay === now))
      if (!guard.isEcho(bytes, now)) show.apply({ type: 'midi', bytes, device: 'thru' }, now / 1000);
    for (const bytes of now % 30 === 0 ? state.update(show.bindings.feedback()) : []) {
      guard.note(bytes, now);
      sent.push({ bytes, at: now });
    }
  }
  expect(sent.at(-1).at).toBeLessThan(delay < 80 ? 1 : 1500);
});

test('a hand that presses a lit toggle again and again is never taken for an echo', () => {
  const { show } = showOf('version: 1\nbindings: [{ from: midi/cc/3, to: freeze, device: a, toggle: true }]');
  const [state, guard] = [new DeviceState('a'), new EchoGuard()];
  for (let step = 0; step < 40; step++) {
    for (const bytes of state.update(show.bindings.feedback())) guard.note(bytes, step * 100);
    const bytes = [0xb0, 3, step % 2 ? 0 : 127];
    expect(guard.isEcho(bytes, step * 100 + 100)).toBe(false);
    show.apply({ type: 'midi', bytes, device: 'a' }, step);
  }
});

test('a learnt knob is in the take, and comes back after a crash', async () => {
  const midi = devices('desk');
  const env = { ...midi.env, XDG_STATE_HOME: tempDir() };
  const live = await playShow(showWith(), ['--midi', '--panel-port', '0', '--record', 'take'], env);
  await live.show.waitForLine('listening to desk');
  await learn(live.show, GAIN_ADDRESS);
  for (const value of [1, 127]) midi.send('desk', [0xb0, 5, value]);
  await live.untilValue(GAIN_ADDRESS, 2);
  const logged = () => readFileSync(join(live.dir, 'take/take.jsonl'), 'utf8');
  await live.show.until(() => /"midi",[\s\S]*"alive"[\s\S]*"alive"/.test(logged()));
  await live.show.stop('SIGKILL');

  const { frames } = await render({ args: ['--replay', join(live.dir, 'take'), '--fps', '4'] });
  expect([frames[0].centre[0], frames.at(-1).centre[0]]).toEqual([0, 255]);

  const next = await playShow({}, ['--midi', '--restore'], env, live.dir);
  await next.show.waitForLine('Got 1 value and 1 binding back');
  await next.show.waitForLine('listening to desk');
  midi.send('desk', [0xb0, 5, 0]);
  await next.untilValue(GAIN_ADDRESS, 0);
});
