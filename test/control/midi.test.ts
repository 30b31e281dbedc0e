import { expect, test } from 'vitest';
import type { ControlEvent } from '../../src/control/events.ts';
import { MidiMerger } from '../../src/control/midi/merger.ts';
import { defer, GREEN, RED, RGB, startShow } from '../support/index.ts';
import { devices, NODE_OPTIONS } from './devices.ts';
import { linesWith, midi, playMatching } from './support.ts';

const [TICK, START, CONTINUE, STOP] = [[0xf8], [0xfa], [0xfb], [0xfc]];

test('a device is plugged in, played, pulled out with a key down, and plugged in again', async () => {
  const { env, plug, unplug, send } = devices();
  const show = await playMatching('notes[60] == 1.0 && cc[21] == 1.0 && speed == 4.0', {
    declarations: 'uniform float notes[128], cc[128];\nuniform float speed = 1.0; // 0..4 cc21 smooth',
    args: ['--midi'],
    env,
  });
  await show.waitForLine('MIDI: waiting');
  plug('keys');
  await show.waitForLine('MIDI: listening to keys');
  send('keys', [0xb0, 21, 127]);
  send('keys', [0x90, 60, 127]);
  await show.waitForColour(RGB.green);

  unplug('keys');
  await show.waitForColour(RGB.red);
  plug('keys');
  await show.until(() => linesWith(show, 'listening to keys') === 2);
  send('keys', [0x90, 60, 127]);
  await show.waitForColour(RGB.green);
});

test('--midi-port takes part of a name, in either case', async () => {
  const { env, send } = devices('Launch Pad', 'nanoKONTROL2');
  const show = await playMatching('cc[1] == 0.0 && cc[2] == 1.0', {
    declarations: 'uniform float cc[128];',
    args: ['--midi', '--midi-port', 'kontrol'],
    env,
  });
  await show.waitForLine('MIDI: listening to nanoKONTROL2');
  send('Launch Pad', [0xb0, 1, 127]);
  send('nanoKONTROL2', [0xb0, 2, 127]);
  await show.waitForColour(RGB.green);
  expect(show.stderr).not.toContain('Launch Pad');
});

test('clock sets the tempo; stop holds the beat, and continue lets it go', async () => {
  const { env, send } = devices('drums');
  const show = await playMatching('abs(bpm - 100.0) < 2.0', {
    declarations: 'uniform float bpm;',
    args: ['--midi'],
    env,
  });
  await show.waitForLine('MIDI: listening to drums');
  send('drums', START);
  const began = performance.now();
  let ticks = 0;
  const timer = setInterval(() => {
    for (; ticks * 25 < performance.now() - began; ticks++) send('drums', TICK);
  }, 1);
  defer(() => clearInterval(timer));
  await show.waitForColour(RGB.green);

  // The layer keeps the last frame's beat in blue, and is red while the beat moves.
  show.send('glisten backbuffer 1;');
  show.save(
    'a.glsl',
    `uniform float beat; uniform sampler2D backbuffer;
     void main() {
       float now = mod(floor(beat * 200.0), 256.0) / 255.0;
       bool moves = abs(now - texture2D(backbuffer, vec2(0.5)).b) > 0.002;
       gl_FragColor = vec4(moves, 0, now, 1);
     }`,
  );
  const moves = () => show.screen.pixel()[0] === 255;
  await show.until(moves);
  send('drums', STOP);
  await show.until(() => !moves());
  send('drums', CONTINUE);
  await show.until(moves);
});

test('a program change switches scene', async () => {
  const { env, send } = devices('pedal');
  const files = { 'set/1.glsl': RED, 'set/2.glsl': GREEN };
  const show = await startShow({ files, args: ['--midi', '--scenes', 'set'], env });
  await show.waitForColour(RGB.red);
  await show.waitForLine('MIDI: listening to pedal');
  send('pedal', [0xc3, 1]);
  await show.waitForColour(RGB.green);
});

test('no MIDI system is one warning, and the show goes on', async () => {
  const show = await playMatching('m0 == 1.0', {
    declarations: 'uniform float m0;',
    args: ['--midi'],
    env: { NODE_OPTIONS },
  });
  await show.waitForLine('MIDI: there is no MIDI system');
  show.send('1;');
  await show.waitForColour(RGB.green);
  expect(linesWith(show, /MIDI|ALSA|RtMidi/)).toBe(1);
});

test('of two clocks only the first is heard, and what is not a whole message is dropped', () => {
  const events: ControlEvent[] = [];
  const merger = new MidiMerger((batch) => events.push(...batch));
  merger.receive('a', TICK);
  for (const bytes of [TICK, STOP, [0xfe], [0xf0, 1, 0xf7], [0x90, 60], [0xb0, 1, 200], [0xc0, 3]]) {
    merger.receive('b', bytes);
  }
  expect(events).toEqual([midi(...TICK), midi(0xc0, 3)]);
});
