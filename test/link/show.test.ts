import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { showOf } from '../document/support.ts';
import { fill, GLISTEN, render, runOk, tempDir } from '../support/index.ts';
import { Namespace, startPd } from './rig.ts';

test('Link wins over what is heard and set; what is set goes to the session', () => {
  const { show, send } = showOf('version: 1');
  const shared = [];
  const heard = { bpm: 90, beat: 0.3, running: true, knowsBar: false, downbeat: 1 };
  const audio = { read: () => ({ values: {}, tempo: heard }), texture: () => undefined };
  const metersAt = (clock) =>
    show.frame({ clock, size: { width: 8, height: 8 }, audio }) && show.inputs.meters;
  send('bpm 100');
  show.inputs.beatClock.shareWith((...tempo) => shared.push(tempo), 0);
  show.apply({ type: 'link', bpm: 120, beat: -6.75, peers: 1 }, 0);
  const { bpm, bar } = metersAt(20);
  expect([bpm[0], bar[0] % 1]).toEqual([120, expect.closeTo(1.25 / 4, 6)]);
  send('bpm 140');
  send('downbeat');
  expect(shared).toEqual([
    [100, 0],
    [140, undefined],
    [120, 0.25],
  ]);
  send('bpm 0');
  expect(metersAt(21).bpm).toEqual([120]);
  show.apply({ type: 'link', bpm: 120, beat: 0, peers: 0 }, 21);
  metersAt(22);
  send('bpm 0');
  expect(metersAt(23).bpm).toEqual([90]);
});

test('--link follows Pd, leads it, and a replay has its tempo and phase', async () => {
  const namespace = await Namespace.create();
  const pd = await startPd(namespace, 97);
  const cwd = tempDir({ 'a.glsl': fill('vec3(bpm / 255.0, fract(bar), 0)', 'uniform float bpm, bar;') });
  const args = [
    'a.glsl',
    '--link',
    '--net',
    '--record',
    'take',
    '--headless',
    '--primary-res',
    '16x16',
    '--fps',
    '20',
  ];
  const show = namespace.start(process.execPath, [GLISTEN, ...args], { cwd });
  await show.waitForLine('Link: 1 peer, at 97 BPM');
  await runOk(...namespace.command('pdsend', ['6666', '127.0.0.1', 'udp']), { input: 'glisten bpm 150;\n' });
  await pd.process.until(() => Math.round(pd.state().bpm) === 150);
  await pd.setTempo(200);
  const log = () => readFileSync(join(cwd, 'take/take.jsonl'), 'utf8');
  await show.waitForLine('Playing at');
  await show.until(() => /"bpm":200,([\s\S]*?"alive"){3}/.test(log()));
  await pd.process.stop();
  await show.waitForLine('Link: no peers');
  expect((await show.stop()).code).toBe(0);

  const entries = log()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const { at, event } = entries.findLast((entry) => entry.event?.type === 'link');
  const { frames } = await render({ args: ['--replay', join(cwd, 'take'), '--fps', '2'] });
  const phase = (event.beat + (((frames.length - 1) / 2 - at) * 200) / 60) / 4;
  const [tempo, shown] = frames.at(-1).centre;
  expect(tempo).toBe(200);
  expect(Math.abs(shown / 255 - phase - Math.round(shown / 255 - phase))).toBeLessThan(0.01);
});
